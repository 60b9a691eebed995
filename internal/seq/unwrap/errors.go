package unwrap

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
)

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

// Explain words an error from decoding what, such as "BAM data", for the user.
func Explain(what string, err error) error { return explain(what, nil, err) }

// explain is Explain, given the error of the stream below the decoder. A failure there is the real cause.
func explain(what string, below, err error) error {
	if below != nil && !errors.Is(below, io.EOF) {
		return below
	}
	if _, worded := errors.AsType[*inputError](err); worded || errors.Is(err, io.EOF) {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return Refuse(ErrTruncated, "the "+what+" is incomplete: the file is cut short; copy or download it again")
	}
	return Refuse(ErrMalformed, fmt.Sprintf("the %s is corrupt or incomplete (%v); copy or download the file again", what, err))
}

// unsupported is for data that may well be sound.
func unsupported(feature, tool string) error {
	return Refuse(ErrMalformed, feature+" is unsupported; unpack the file with "+tool+" first")
}

// noEOF is for an end that comes in the middle of something.
func noEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// InFile puts a file's name before an error, once.
func InFile(name string, err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok && path.Path == name {
		err = path.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
