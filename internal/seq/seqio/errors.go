package seqio

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// The kinds of bad input, for [errors.Is].
var (
	ErrMalformed = unwrap.ErrMalformed
	ErrTruncated = unwrap.ErrTruncated
	ErrLimit     = unwrap.ErrLimit
)

// quote makes a name safe and short enough for a one-line message.
func quote(name []byte) string {
	const most = 60
	if len(name) > most {
		return strconv.Quote(string(name[:most])) + "..."
	}
	return strconv.Quote(string(name))
}

const proteinAdvice = "; if this is protein, build the index with --alphabet protein"

// OnlyDNA rewords the refusal of protein for a search that no other index would serve.
// The argument what names the input in the message.
func OnlyDNA(err error, what string) error {
	if !errors.Is(err, ErrMalformed) {
		return err
	}
	if cause, _, found := strings.Cut(err.Error(), proteinAdvice); found {
		return unwrap.Refuse(ErrMalformed, cause+"; this looks like protein, and the "+what+" must be DNA")
	}
	return err
}

// notSymbol says why the character that text starts with cannot be in a sequence.
func notSymbol(a seq.Alphabet, text []byte) string {
	c, size := utf8.DecodeRune(text)
	switch {
	case a == seq.DNA && packer.IsLetter(text[0]):
		return fmt.Sprintf("%q is not a nucleotide code", c) + proteinAdvice
	case c < ' ' || c == utf8.RuneError && size == 1:
		return fmt.Sprintf("byte 0x%02x cannot be part of a sequence; the file is damaged or is not text", text[0])
	}
	return fmt.Sprintf("%q cannot be part of a sequence", c)
}
