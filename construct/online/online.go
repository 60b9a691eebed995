// Package online keeps a smallest suffixient set of a text that grows by one
// symbol at a time, at its end ([Ukkonen]) or at its start ([Weiner]).
//
// A substring x is right-maximal if two different symbols follow it somewhere.
// Each xa that occurs is then a right-extension, and a supermaximal one if it is a
// suffix of no other. One end position for each of those is a smallest suffixient
// set. Its size is sre, and χ is the sre of the text followed by a terminator
// that differs from all 256 bytes.
//
// Positions count from 1, so position p is the end of text[:p]. The terminator's
// position is one more than the text's length.
//
// Both algorithms build a suffix tree and mark the edges that spell supermaximal
// extensions. They take time linear in the text's length in the worst case, and at
// most 64 bytes a symbol on DNA. They are from Fujimaru, Navarro, Romana and Urbina,
// "Smallest Suffixient Sets: Effectiveness, Resilience, and Calculation".
package online

import (
	"errors"
	"fmt"
)

// MaxLen is the most symbols that a text may have.
const MaxLen = 1_000_000_000

var (
	// ErrTooLong means that a text would have more than [MaxLen] symbols.
	ErrTooLong = fmt.Errorf("the text is longer than the limit of %d symbols", MaxLen)
	// ErrTerminated means that a symbol was to be appended after the terminator.
	ErrTerminated = errors.New("the text is terminated")
)
