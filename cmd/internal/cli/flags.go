package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime/debug"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/sxindex/sx/internal/sys/number"
)

// version is set by the linker in a release.
var version string

// Version names this build: the release, or else the module version or commit.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// ErrAnswered is returned by [Parse] after --help or --version, and by [Choose] after
// completion or --man too. Passed on to [Main], it is a success.
var ErrAnswered = errors.New("help or version printed")

type usageError struct {
	command string // whose help to point at, if not the program's
	speaker string // what starts the line, if not that command
	message string
}

func (e *usageError) Error() string { return e.message }

// Usagef returns an error that [Main] reports as wrong usage.
func Usagef(format string, args ...any) error {
	return &usageError{message: fmt.Sprintf(format, args...)}
}

// Parse fills grammar, a pointer to a kong struct, from args, and returns the
// subcommand chosen, if it has any. It adds --help and --version. The text of
// about opens the help; its indented lines, such as examples, are not rewrapped.
// An error from a Validate method of the grammar is wrong usage.
func Parse[G any](grammar *G, name, about string, args []string, stdout io.Writer) (command string, err error) {
	return parse(grammar, name, about, args, stdout)
}

// newParser returns a parser that writes help or the version to answer, and then calls answered.
func newParser[G any](grammar G, name, about string, answer io.Writer, answered func(), options ...kong.Option) (*kong.Kong, error) {
	var common struct {
		Version kong.VersionFlag `help:"Print the version."`
	}
	return kong.New(grammar, append(options,
		kong.Name(name), kong.Description(about), kong.Embed(&common),
		kong.Vars{"version": name + " " + Version()},
		kong.Writers(answer, io.Discard),
		kong.Exit(func(int) { answered() }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 80}),
		kong.WithHyphenPrefixedParameters(true),
		kong.KindMapper(reflect.String, kong.MapperFunc(rawString)),
		kong.KindMapper(reflect.Int, kong.MapperFunc(decimal)),
		kong.KindMapper(reflect.Int64, kong.MapperFunc(decimal)),
	)...)
}

func parse[G any](grammar G, name, about string, args []string, stdout io.Writer, options ...kong.Option) (command string, err error) {
	var answer bytes.Buffer
	answered := false
	parser, err := newParser(grammar, name, about, &answer, func() { answered = true }, options...)
	if err != nil {
		return "", err
	}
	parsed, err := parser.Parse(flagsFirst(parser.Model.Node, args))
	if answered {
		if _, err := answer.WriteTo(stdout); err != nil {
			return "", err
		}
		return "", ErrAnswered
	}
	if err != nil {
		return "", misuse(name, err)
	}
	return selected(parsed), nil
}

// rawString takes a value as it is. Kong's own mapper replaces bytes that are
// not UTF-8, and in a repeated flag refuses a leading hyphen.
func rawString(ctx *kong.DecodeContext, target reflect.Value) error {
	token := ctx.Scan.Pop()
	if token.IsEOL() {
		return errors.New("a value is missing")
	}
	target.SetString(token.String())
	return nil
}

// decimal reads a whole number. Kong's own mapper takes 031 for octal.
func decimal(ctx *kong.DecodeContext, target reflect.Value) error {
	token := ctx.Scan.Pop()
	if token.IsEOL() {
		return errors.New("a value is missing")
	}
	digits, negative := strings.CutPrefix(token.String(), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	n, ok := number.Parse(digits)
	if !ok {
		return fmt.Errorf("%q is not a whole number such as 31, 2k or 1.5M", token.String())
	}
	if negative {
		n = -n
	}
	target.SetInt(int64(n))
	return nil
}

func selected(parsed *kong.Context) string {
	if parsed == nil || parsed.Selected() == nil {
		return ""
	}
	return parsed.Selected().Name
}

func misuse(name string, err error) error {
	usage := &usageError{command: name, message: err.Error()}
	if cause, ok := errors.AsType[*kong.ParseError](err); ok {
		if command := selected(cause.Context); command != "" {
			usage.command += " " + command
			usage.message = strings.TrimPrefix(usage.message, command+": ")
		}
	}
	return usage
}
