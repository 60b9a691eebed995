package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// homes lists each program's commands, so that the other can point to them.
var homes = map[string][]string{
	"sxbuild": {"route", "chi"},
	"sxquery": {"find", "locate", "count", "pcr", "genomes", "align", "genes", "mlst", "variants", "mems", "ms", "screen", "extract", "info", "check"},
}

// habits are what other tools call a job, by the command that does it here.
var habits = map[string][]string{
	"sxbuild -o OUT.sx FILE...": {"build", "index", "makedb", "merge", "add"},
	"sxquery align":             {"blast", "blastn", "search", "map"},
	"sxquery locate":            {"grep"},
	"sxquery variants":          {"snp", "snps", "vcf", "call", "dist", "distances"},
	"sxquery extract":           {"faidx", "get"},
}

// misdirected returns an error if the first argument, which is none of the program's
// commands, shows what was meant. To a program that takes files, a file is a file.
func (p program[G]) misdirected(first string) error {
	if _, err := os.Lstat(first); err == nil && p.plain != nil {
		return nil
	}
	for name, commands := range homes {
		if name != p.name && slices.Contains(commands, first) {
			return &usageError{command: name + " " + first, speaker: p.name, message: fmt.Sprintf("%s is a command of %s", first, name)}
		}
	}
	for command, words := range habits {
		if slices.Contains(words, first) {
			return Usagef("there is no command %s; use %s", first, command)
		}
	}
	if strings.HasSuffix(strings.TrimSuffix(first, "/"), ".sx") && p.plain == nil {
		return Usagef("a command comes before the index, as in %s %s %s", p.name, p.commands[0].Name, first)
	}
	return nil
}

// strayFlag returns an error if a command is given a flag that only others have.
func (p program[G]) strayFlag(args []string) error {
	parser, err := newParser(&struct{}{}, p.name, p.about, io.Discard, func() {}, dynamic(p.commands)...)
	if err != nil {
		return err
	}
	nodes := parser.Model.Children
	own := nodes[slices.IndexFunc(nodes, func(n *kong.Node) bool { return n.Name == args[0] })]
	for i := 1; i < len(args) && args[i] != "--"; i++ {
		flag, _, _ := strings.Cut(args[i], "=")
		if !strings.HasPrefix(flag, "--") {
			flag = flag[:min(len(flag), len("-m"))]
		}
		if len(flag) < len("-m") || flag[0] != '-' {
			continue
		} else if hasFlag(own, flag) {
			if takesNext(own, args[i]) {
				i++
			}
			continue
		}
		var others []string
		for _, n := range nodes {
			if hasFlag(n, flag) {
				others = append(others, n.Name)
			}
		}
		if others == nil {
			break
		}
		return &usageError{command: p.name + " " + own.Name, message: fmt.Sprintf("unknown flag %s; it is for %s", flag, strings.Join(others, ", "))}
	}
	return nil
}

func hasFlag(node *kong.Node, flag string) bool {
	return slices.ContainsFunc(slices.Concat(node.AllFlags(false)...), func(f *kong.Flag) bool {
		return flag == "--"+f.Name || flag == "-"+string(f.Short)
	})
}
