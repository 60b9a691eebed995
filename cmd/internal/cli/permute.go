package cli

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// flagsFirst moves the flags ahead of the arguments, as GNU getopt does. Kong
// ends a list of files at the first flag, and would refuse "a.fa -t 2 b.fa".
func flagsFirst(node *kong.Node, args []string) []string {
	var flags, arguments []string
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			return slices.Concat(flags, args[i:i+1], arguments, args[i+1:])
		case len(arg) > 1 && arg[0] == '-':
			flags = append(flags, arg)
			if takesNext(node, arg) {
				if i++; i == len(args) {
					return flags // kong will say that the value is missing
				}
				flags = append(flags, args[i])
			}
		case len(node.Children) > 0:
			child := slices.IndexFunc(node.Children, func(n *kong.Node) bool { return n.Name == arg })
			if child < 0 {
				return args
			}
			node, flags = node.Children[child], append(flags, arg)
		default:
			arguments = append(arguments, arg)
		}
	}
	return append(flags, arguments...)
}

// takesNext reports whether the word after arg is a flag's value.
func takesNext(node *kong.Node, arg string) bool {
	flags := slices.DeleteFunc(slices.Concat(node.AllFlags(false)...), (*kong.Flag).IsBool)
	if long, ok := strings.CutPrefix(arg, "--"); ok {
		return slices.ContainsFunc(flags, func(f *kong.Flag) bool { return f.Name == long })
	}
	// In -qt2 the first letter that takes a value takes the rest of the word.
	at := strings.IndexFunc(arg, func(letter rune) bool {
		return slices.ContainsFunc(flags, func(f *kong.Flag) bool { return f.Short == letter })
	})
	return at == len(arg)-1
}
