package unwrap

import "errors"

// The kinds of bad input, for [errors.Is].
var (
	ErrMalformed = errors.New("malformed input")
	ErrTruncated = errors.New("incomplete input")
	ErrLimit     = errors.New("input over a limit")
)

// An inputError is of one of the kinds above, but says only what is specific.
type inputError struct {
	kind    error
	message string
}

func (e *inputError) Error() string { return e.message }
func (e *inputError) Unwrap() error { return e.kind }

// Refuse returns an error of one of the kinds above.
func Refuse(kind error, message string) error { return &inputError{kind, message} }
