package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

const (
	barDelay  = 500 * time.Millisecond // a shorter run shows no bar and pays for none
	barPeriod = 200 * time.Millisecond
	logPeriod = 30 * time.Second
)

// IsTerminal reports whether a stream given to a [Command] is a terminal.
func IsTerminal[S any](stream S) bool {
	switch s := any(stream).(type) {
	case *os.File:
		return term.IsTerminal(int(s.Fd()))
	case stdout:
		return term.IsTerminal(int(s.file.Fd()))
	}
	return false
}

// Progress shows the bytes read, their rate and the time left: as a bar on a
// terminal, and as a line now and then in a log. It is safe for many goroutines.
type Progress struct {
	name   string
	stderr io.Writer
	total  int64
	start  time.Time
	read   atomic.Int64
	stage  atomic.Pointer[string]

	mu     sync.Mutex
	timer  *time.Timer
	closed bool
	bars   *mpb.Progress // nil until the bar is first drawn
	bar    *mpb.Bar
}

// NewProgress starts to report on total bytes, or on an unknown number if total
// is 0. If it is quiet, it prints only what is passed to [Progress.Say].
func NewProgress(stderr io.Writer, name string, total int64, quiet bool) *Progress {
	p := &Progress{name: name, stderr: stderr, total: total, start: time.Now()}
	switch {
	case quiet:
	case IsTerminal(stderr):
		p.every(barDelay, barPeriod, p.draw)
	default:
		p.every(logPeriod, logPeriod, p.log)
	}
	return p
}

// every calls show, with the lock held, until Close.
func (p *Progress) every(delay, period time.Duration, show func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timer = time.AfterFunc(delay, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if !p.closed {
			show()
			p.timer.Reset(period)
		}
	})
}

func (p *Progress) log() { Say(p.stderr, p.name, p.status(time.Since(p.start))) }

func (p *Progress) draw() {
	if p.bars == nil {
		var filler mpb.BarFillerBuilder = mpb.BarStyle()
		if p.total == 0 {
			filler = mpb.NopStyle()
		}
		p.bars = mpb.New(mpb.WithOutput(p.stderr), mpb.WithWidth(24), mpb.WithRefreshRate(barPeriod))
		// One more than the total, since work remains after the last byte is read.
		p.bar = p.bars.New(p.total+1, filler,
			mpb.PrependDecorators(decor.Name(p.name)),
			mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return p.status(time.Since(p.start)) })))
	}
	p.bar.SetCurrent(min(p.read.Load(), p.total))
}

func (p *Progress) status(elapsed time.Duration) string {
	read := p.read.Load()
	if stage := p.stage.Load(); stage != nil {
		return fmt.Sprintf("%s read, %s", Bytes(read), *stage)
	}
	rate := float64(read) / elapsed.Seconds()
	if read == 0 || read > p.total {
		return fmt.Sprintf("%s read, %s/s", Bytes(read), Bytes(int64(rate)))
	}
	left := time.Duration(float64(p.total-read) / rate * float64(time.Second))
	return fmt.Sprintf("%s of %s, %s/s, %v left", Bytes(read), Bytes(p.total), Bytes(int64(rate)), left.Round(time.Second))
}

// Add counts n more bytes as read.
func (p *Progress) Add(n int64) { p.read.Add(n) }

// Stage shows what is going on, such as "sorting", in place of the rate.
func (p *Progress) Stage(stage string) { p.stage.Store(&stage) }

// Say prints a line, above the bar if there is one.
func (p *Progress) Say(message string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bars != nil {
		Say(p.bars, p.name, message)
		return
	}
	Say(p.stderr, p.name, message)
}

// Warn is Say for a warning.
func (p *Progress) Warn(message string) { p.Say("warning: " + message) }

// Close removes the bar. It may be called more than once.
func (p *Progress) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	if p.timer != nil {
		p.timer.Stop()
	}
	if p.bars != nil {
		p.bar.Abort(true)
		p.bars.Wait()
		p.bars = nil
	}
}

// Bytes spells a size for people, in powers of 1000.
func Bytes(n int64) string {
	if n < 1000 {
		return fmt.Sprintf("%d B", n)
	}
	size, unit := float64(n)/1000, 0
	for size >= 999.95 {
		size, unit = size/1000, unit+1
	}
	return fmt.Sprintf("%.1f %cB", size, "kMGTPE"[unit])
}

// TotalSize is the sum of the files' sizes, or 0 if any is not known, as that
// of a pipe is not. The path "-" stands for stdin.
func TotalSize(paths []string, stdin io.Reader) int64 {
	var total int64
	for _, path := range paths {
		info, err := os.Stat(path)
		if file, ok := stdin.(*os.File); ok && path == "-" {
			info, err = file.Stat()
		}
		if err != nil || !info.Mode().IsRegular() {
			return 0
		}
		total += info.Size()
	}
	return total
}
