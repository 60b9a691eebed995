// Command sxtime runs a program and writes its wall time and CPU time, in
// nanoseconds, and its peak resident memory, in bytes, to a file.
//
//	sxtime FILE PROGRAM [ARGUMENT...]
//
// It is a program of its own, and a small one, because Linux starts a child's
// peak at its parent's: started by sxbench, every child would look as large.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

func run(args []string) error {
	if len(args) < 2 {
		return errors.New("usage: sxtime FILE PROGRAM [ARGUMENT...]")
	}
	cmd := exec.Command(args[1], args[2:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return err
	}
	wall, state := time.Since(start), cmd.ProcessState
	peak, err := peakBytes(state)
	if err != nil {
		return err
	}
	return os.WriteFile(args[0], fmt.Appendf(nil, "%d %d %d\n", wall, state.UserTime()+state.SystemTime(), peak), 0o666)
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "sxtime:", err)
		os.Exit(1)
	}
}
