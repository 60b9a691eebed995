// Package cli holds what sxbuild and sxquery share: flags, exit status,
// one-line errors, signals and progress.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"
)

// A Command is a whole program but for its dealings with the process.
type Command func(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error

const (
	exitFailure = 1
	exitUsage   = 2
	exitSignal  = 128 // plus the signal's number, as shells report it
)

// grace is how long a command has to return after a signal.
const grace = 700 * time.Millisecond

// Main runs a command and exits. A signal cancels ctx, and the process dies of it
// within a second even if the command is blocked in a read: what must be undone
// in that case too belongs in a [context.AfterFunc].
func Main(name string, run Command) {
	signal.Ignore(syscall.SIGPIPE) // so that a write fails, and deferred calls run
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as in a script's background job, or under nohup
			signal.Notify(signals, s)
		}
	}

	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- run(ctx, os.Args[1:], os.Stdin, stdout{os.Stdout}, os.Stderr) }()

	var status int
	select {
	case err := <-done:
		status = Report(os.Stderr, name, err)
	case s := <-signals:
		cancel()
		if !succeeds(done) {
			Say(os.Stderr, name, "stopped by signal: "+s.String())
			die(s)
		} else if s == syscall.SIGINT { // too late to undo anything, but not to end a loop
			die(s)
		}
	}
	cancel()
	os.Exit(status)
}

// succeeds waits for a cancelled command, and reports whether it did its work all the same.
func succeeds(done <-chan error) bool {
	select {
	case err := <-done:
		return err == nil
	case <-time.After(grace):
		return false
	}
}

// die ends the process by a signal. A shell leaves its loop only if the child
// died of Ctrl-C; an exit status does not do. Windows cannot send one, and the
// first process of a container cannot die of one.
func die(s os.Signal) {
	signal.Reset(s)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Pid != 1 && self.Signal(s) == nil {
		time.Sleep(time.Second)
	}
	number, _ := s.(syscall.Signal)
	os.Exit(exitSignal + int(number))
}

// Report prints what a command returned, if that is a failure, and gives the
// exit status.
func Report(stderr io.Writer, name string, err error) int {
	var usage *usageError
	switch {
	case err == nil, errors.Is(err, ErrAnswered), errors.Is(err, errClosedPipe):
		return 0
	case errors.As(err, &usage):
		if usage.command != "" {
			name = usage.command
		}
		Say(stderr, cmp.Or(usage.speaker, name), fmt.Sprintf("%v (see %s --help)", err, name))
		return exitUsage
	}
	Say(stderr, name, err.Error())
	return exitFailure
}

// Say prints "name: message" as one line, whatever the file and record names
// in the message hold.
func Say(stderr io.Writer, name, message string) {
	oneLine := strings.NewReplacer("\n", `\n`, "\r", `\r`, "\x1b", `\x1b`, "\x00", `\x00`)
	// There is nowhere left to report a failure of stderr.
	_, _ = io.WriteString(stderr, name+": "+oneLine.Replace(message)+"\n")
}
