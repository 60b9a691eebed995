package unwrap

import "io"

const (
	aheadBuffers = 16 // several batches of queries, or a worker often waits for it
	aheadSize    = 256 << 10
)

// An ahead reads a stream on a goroutine of its own, a few buffers before its user.
type ahead struct {
	full, empty chan []byte
	err         error // set before full is closed
	buffer      []byte
	read        int
}

// DecodeAhead moves the decoding of a compressed source to another goroutine.
// Close waits for that goroutine, so the stream must be one whose reads never block.
func (s *Source) DecodeAhead() {
	if !s.Compressed() {
		return
	}
	a := &ahead{full: make(chan []byte, aheadBuffers), empty: make(chan []byte, aheadBuffers)}
	for range aheadBuffers {
		a.empty <- nil
	}
	go a.run(s.Reader)
	s.Reader, s.ahead = a, a
}

func (a *ahead) run(r io.Reader) {
	defer close(a.full)
	for buffer := range a.empty {
		if buffer == nil {
			buffer = make([]byte, aheadSize)
		}
		var n int
		n, a.err = r.Read(buffer[:aheadSize])
		if a.full <- buffer[:n]; a.err != nil {
			return
		}
	}
}

func (a *ahead) Read(p []byte) (int, error) {
	for a.read == len(a.buffer) {
		if a.buffer != nil {
			a.empty <- a.buffer
		}
		var more bool
		a.buffer, more = <-a.full
		if a.read = 0; !more {
			return 0, a.err
		}
	}
	n := copy(p, a.buffer[a.read:])
	a.read += n
	return n, nil
}

func (a *ahead) stop() {
	close(a.empty)
	for range a.full {
	}
}
