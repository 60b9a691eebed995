package search

import "github.com/sxindex/sx/internal/packed"

const (
	// maxTiles is how many of a window's tiles are asked for before it passes.
	maxTiles = 6
	// sweeps is how many tiles a lane asks for before the other queues are served.
	sweeps = 8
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
	id       uint8
}

type screens struct {
	active [lanes]screen
	words  [lanes]int // where in the filter each tile is
	n      int
}

// screen queues a lane for the filter, or passes it if its windows are too short.
func (e *engine) screen(l *lane) {
	tile, window := e.filter.Tile(), l.window()
	if tile == 0 || l.minLen < tile {
		e.screened(l, window)
		return
	}
	i := uint8(e.screens.n)
	e.screens.n++
	s, span := &e.screens.active[i], l.minLen-tile+1
	s.top, s.span, s.lastTop, s.id = window+span-1, span, max(window, l.to-1)+span-1, l.id
	// The tiles of the lane's match are present.
	s.tile, s.floor = s.top, max(window, l.end-tile+1, s.top+1-maxTiles)
	e.screens.words[i], s.tileBits = e.filter.Locate(packed.From(e.query, s.tile<<(e.shift&3)))
}

// serveScreens asks for a few tiles for each lane that waits for the filter.
func (e *engine) serveScreens() {
	var passed [lanes]struct {
		id     uint8
		window int
	}
	all, f, query, shift, done := &e.screens, *e.filter, e.query, e.shift&3, 0
	for sweep := 0; sweep < sweeps && all.n > 0; sweep++ {
		f.Prefetch(all.words[:all.n])
		kept := 0
		for i := range all.n {
			// Whether a tile is absent cannot be predicted, so masks stand in for jumps.
			s := all.active[uint8(i)]
			missing := f.Missing(all.words[uint8(i)], s.tileBits)
			absent := int(missing|-missing) >> 63
			s.floor += (max(s.top+1, s.tile+s.span+1-maxTiles) - s.floor) & absent
			s.top += (s.tile + s.span - s.top) & absent
			s.tile += (s.span+1)&absent - 1
			over := ((s.tile - s.floor) | (s.lastTop - s.top)) >> 63

			passed[uint8(done)].id, passed[uint8(done)].window = s.id, s.top+1-s.span
			done -= over
			all.words[uint8(kept)], s.tileBits = f.Locate(packed.From(query, s.tile&^over<<shift))
			all.active[uint8(kept)] = s
			kept += 1 + over
		}
		all.n = kept
	}
	for _, p := range passed[:done] {
		e.screened(&e.lanes[p.id], p.window)
	}
}
