package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/alecthomas/kong"

	"github.com/sxindex/sx/cmd/internal/manual"
)

// A Subcommand is one choice for [Choose].
type Subcommand[G any] struct {
	Group, Name, Summary string
	Grammar              G // a pointer to a kong struct
}

// Choose is [Parse] for a program of subcommands, and returns the grammar that
// it filled. It also answers "completion SHELL" and "--man". Reflecting on a
// grammar shows in the time of a short run, so the others are looked at only for these and for help.
func Choose[G any](commands []Subcommand[G], name, about string, args []string, stdout io.Writer) (grammar G, err error) {
	return program[G]{name: name, about: about, commands: commands}.choose(args, stdout)
}

// ChooseOr is Choose for a program that does its main job with no subcommand.
// Plain is the grammar of that.
func ChooseOr[G any](plain G, commands []Subcommand[G], name, about string, args []string, stdout io.Writer) (grammar G, err error) {
	return program[G]{name, about, commands, &plain}.choose(args, stdout)
}

type program[G any] struct {
	name, about string
	commands    []Subcommand[G]
	plain       *G // nil if a subcommand must be given
}

func (p program[G]) choose(args []string, stdout io.Writer) (grammar G, err error) {
	named := func(name string) int {
		return slices.IndexFunc(p.commands, func(c Subcommand[G]) bool { return c.Name == name })
	}
	first, offered := "", p.commands
	if len(args) > 0 {
		first = args[0]
	}
	switch i := named(first); {
	case first == completionName, first == "--man":
		return grammar, p.describe(args, stdout)
	case i >= 0:
		offered = offered[i : i+1]
	default:
		if err := p.misdirected(first); err != nil {
			return grammar, err
		} else if p.plain != nil {
			_, err := parse(*p.plain, p.name, p.about, args, stdout, kong.Help(p.printHelp))
			return *p.plain, err
		}
	}
	chosen, err := parse(&struct{}{}, p.name, p.about, args, stdout, append(dynamic(offered), kong.Help(p.printHelp))...)
	if _, wrong := errors.AsType[*usageError](err); wrong && named(first) >= 0 {
		return grammar, cmp.Or(p.strayFlag(args), err)
	} else if err != nil {
		return grammar, err
	}
	return p.commands[named(chosen)].Grammar, nil
}

func dynamic[G any](commands []Subcommand[G]) (options []kong.Option) {
	for _, c := range commands {
		options = append(options, kong.DynamicCommand(c.Name, c.Summary, c.Group, c.Grammar))
	}
	return options
}

// printHelp ends the program's own help with the commands that its parser does not know.
func (p program[G]) printHelp(o kong.HelpOptions, ctx *kong.Context) error {
	if err := kong.DefaultHelpPrinter(o, ctx); err != nil || ctx.Selected() != nil {
		return err
	}
	more := "\nOther commands:\n"
	row := func(name, summary string) { more += fmt.Sprintf("  %s %-12s %s\n", p.name, name, summary) }
	if p.plain != nil {
		for _, c := range p.commands {
			row(c.Name, c.Summary)
		}
	}
	row(completionName, completionSummary)
	row("--man", "Print the man page.")
	_, err := io.WriteString(ctx.Stdout, more)
	return err
}

const (
	completionName    = "completion"
	completionSummary = "Print the script for Tab in bash, zsh or fish."
)

type completion struct {
	Shell   string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
	program string
}

func (c *completion) Help() string {
	return fmt.Sprintf(`Put one of these lines in your shell's start-up file. "%s --man" prints the man page.

Examples:

    eval "$(%[1]s completion bash)"   # ~/.bashrc
    eval "$(%[1]s completion zsh)"    # ~/.zshrc, after compinit
    %[1]s completion fish | source    # ~/.config/fish/config.fish`, c.program)
}

// describe prints a completion script or the man page.
func (p program[G]) describe(args []string, stdout io.Writer) error {
	request := &completion{program: p.name}
	own := kong.DynamicCommand(completionName, completionSummary, "", request)
	if args[0] == completionName {
		if _, err := parse(&struct{}{}, p.name, p.about, args, stdout, own); err != nil {
			return err
		}
	} else if len(args) > 1 {
		return Usagef("--man takes no arguments")
	}
	parser, err := newParser(&struct{}{}, p.name, p.about, io.Discard, func() {}, append(dynamic(p.commands), own)...)
	if err != nil {
		return err
	}
	whole := manual.Of(parser.Model.Node)
	if p.plain != nil { // kong does not take arguments and subcommands in one grammar
		if parser, err = newParser(*p.plain, p.name, p.about, io.Discard, func() {}); err != nil {
			return err
		}
		subcommands := whole.Subcommands
		whole = manual.Of(parser.Model.Node)
		whole.Subcommands = subcommands
	}
	var text string
	switch request.Shell {
	case "bash":
		text = whole.Bash()
	case "zsh":
		text = whole.Zsh()
	case "fish":
		text = whole.Fish()
	default:
		text = whole.Man(Version(), pageDate())
	}
	_, err = io.WriteString(stdout, text)
	return cmp.Or(err, ErrAnswered)
}

// pageDate follows the convention by which a package is built the same each time.
func pageDate() time.Time {
	if seconds, err := strconv.ParseInt(os.Getenv("SOURCE_DATE_EPOCH"), 10, 64); err == nil {
		return time.Unix(seconds, 0)
	}
	return time.Now()
}
