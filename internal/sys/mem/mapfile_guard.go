package mem

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// ErrFault is what [Guard] makes of a bad memory access.
var ErrFault = errors.New("bad memory access")

// Guard calls f. If f reads a mapped page that is gone, or damaged data lead it
// out of bounds, Guard returns an error that wraps [ErrFault]. It covers the
// calling goroutine only; panics that f raises on purpose pass through.
func Guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case runtime.Error:
			err = fmt.Errorf("%w (%w)", ErrFault, cause)
		default:
			panic(cause)
		}
	}()
	return f()
}
