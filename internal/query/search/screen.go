package search

import (
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/filter"
)

const (
	// maxTiles is how many of a window's tiles are asked for before it passes.
	maxTiles = 6
	// filterRounds is how many tiles each lane asks for before the other queues are served.
	filterRounds = 8
)

// A screen looks for the first window that the filter does not rule out. It
// asks for a window's tiles from the last one down, since an absent tile rules
// out every window that holds it. Tiles are named by their starts.
type screen struct {
	tile     int // the one to ask for
	tileBits uint64
	floor    int // the window passes if the tiles down to this one are present
	top      int // the window's last tile
	span     int // the tiles in a window
	lastTop  int // top in the last window that the lane cares for
}

type screens struct {
	of      [lanes]screen
	waiting queue
	words   [lanes]int // where in the filter the tile of each waiting lane is
	done    queue
}

// screen queues a lane for the filter, or passes it if its windows are too short.
func (e *engine) screen(l *lane) {
	if e.sparse() {
		e.sift(l)
		return
	}
	tile, window := e.filter.Tile(), l.window()
	if tile == 0 || l.minLen < tile {
		e.screened(l, window)
		return
	}
	all := &e.screens
	s, span := &all.of[l.id], l.minLen-tile+1
	s.top, s.span, s.lastTop = window+span-1, span, max(window, l.to-1)+span-1
	// The tiles of the lane's match are present.
	s.tile, s.floor = s.top, max(window, l.end-tile+1, s.top+1-maxTiles)
	all.words[uint8(all.waiting.n)], s.tileBits = e.filter.Locate(packed.From(e.query, s.tile<<(e.shift&3)))
	all.waiting.push(l.id)
}

// serveScreens asks for a few tiles for each lane that waits for the filter.
func (e *engine) serveScreens() {
	all := &e.screens
	for round := 0; round < filterRounds && all.waiting.n > 0; round++ {
		e.filter.Prefetch(all.words[:all.waiting.n])
		all.round(e.filter)
		for i, id := range all.waiting.ids[:all.waiting.n] {
			s := &all.of[id]
			all.words[i], s.tileBits = e.filter.Locate(packed.From(e.query, s.tile<<(e.shift&3)))
		}
	}
	for _, id := range all.done.take() {
		e.screened(&e.lanes[id], all.of[id].top+1-all.of[id].span)
	}
}

// round takes the answer for each waiting lane's tile and picks its next. Whether
// a tile is absent cannot be predicted, so masks stand in for jumps.
func (all *screens) round(f *filter.Filter) {
	kept, done := 0, all.done.n
	for i, id := range all.waiting.ids[:all.waiting.n] {
		s := &all.of[id]
		absent := -f.Absent(all.words[i], s.tileBits)
		tile, top, floor := s.tile, s.top, s.floor
		floor += (max(top+1, tile+s.span+1-maxTiles) - floor) & absent
		top += (tile + s.span - top) & absent
		tile += (s.span+1)&absent - 1
		s.tile, s.top, s.floor = tile, top, floor

		over := ((tile - floor) | (s.lastTop - top)) >> 63
		all.done.ids[uint8(done)], all.waiting.ids[uint8(kept)] = id, id
		done, kept = done-over, kept+1+over
	}
	all.waiting.n, all.done.n = kept, done
}
