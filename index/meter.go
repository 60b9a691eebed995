package index

import (
	"errors"
	"time"
)

// errShared ends the work on a batch whose other queries have gone to all workers.
var errShared = errors.New("the batch was shared")

// The rest of a costly batch is shared out among all workers. A batch is costly once its answers
// have taken shareAfter, and also searchTimes as long as the search that came before them,
// since the workers must repeat that search.
const (
	shareAfter  = 4 * time.Millisecond
	searchTimes = 4
	// clockEvery is the symbols and rows after which the clock is worth reading again.
	clockEvery = 1 << 10
	// queryWeight counts as symbols for each query, since a short one may be costly too.
	queryWeight = 64
)

// A meter tells when a batch has proved costly.
type meter struct {
	began   time.Time
	allowed time.Duration
	unread  int // the work since the clock was read
}

func (m *meter) start() { m.began, m.unread = time.Now(), clockEvery }

// searched notes that the answers begin.
func (m *meter) searched() {
	search := time.Since(m.began)
	m.allowed = search + max(shareAfter, searchTimes*search)
}

// costly notes the size of a query that was answered, and reports whether the batch is now costly.
func (m *meter) costly(symbols, rows int) bool {
	if m.unread += queryWeight + symbols + rows; m.unread < clockEvery {
		return false
	}
	m.unread = 0
	return time.Since(m.began) > m.allowed
}
