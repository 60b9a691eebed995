package plot

import (
	"fmt"
	"io"
	"strings"
)

// A Profile holds how many genomes have each window of some queries, laid end to
// end. Its memory is fixed: as they grow, so do its bins.
type Profile struct {
	Genomes int // in the collection

	length  int
	shift   int // log2 of the windows in a bin
	bins    []bin
	queries int
	starts  []start // of the first queries
}

type bin struct{ windows, sum, least, most int }

func (b bin) plus(c bin) bin {
	if b.windows == 0 {
		return c
	}
	return bin{b.windows + c.windows, b.sum + c.sum, min(b.least, c.least), max(b.most, c.most)}
}

type start struct {
	at   int
	name string
}

const (
	mostBins   = 2048
	mostMarked = 200 // queries whose borders are drawn
)

// AddQuery starts on the next query.
func (p *Profile) AddQuery(name string) {
	if p.queries++; p.queries <= mostMarked {
		p.starts = append(p.starts, start{p.length, name})
	}
}

// Add takes the query's next windows, which so many genomes have.
func (p *Profile) Add(windows, genomes int) {
	for ; (p.length+windows)>>p.shift >= mostBins; p.shift++ {
		halved := make([]bin, (len(p.bins)+1)/2)
		for i, b := range p.bins {
			halved[i/2] = halved[i/2].plus(b)
		}
		p.bins = halved
	}
	for windows > 0 {
		i := p.length >> p.shift
		if i == len(p.bins) {
			p.bins = append(p.bins, bin{})
		}
		n := min(windows, (i+1)<<p.shift-p.length)
		p.bins[i] = p.bins[i].plus(bin{n, n * genomes, genomes, genomes})
		p.length, windows = p.length+n, windows-n
	}
}

// WriteSVG plots the profile: each bin's mean as a line, and its range as a band.
func (p *Profile) WriteSVG(w io.Writer) error {
	frame := panel{fmt.Sprintf("Genomes that have the k-mer, of %d", p.Genomes), 34, 294, linearAxis(p.Genomes)}
	d := drawing{x: lengthAxis(p.length), left: left}
	d.begin(width, frame.bottom+52, "How many genomes have each k-mer")
	d.frame(frame)
	// outline spells one number of each bin as a level across it.
	outline := func(of func(bin) float64) (points []string) {
		for i, b := range p.bins {
			y := frame.down(of(b) * frame.y.place(1))
			for _, at := range []int{i << p.shift, min((i+1)<<p.shift, p.length)} {
				points = append(points, fmt.Sprintf("%.1f %.1f", d.across(d.x.place(at)), y))
			}
		}
		return points
	}
	title := "Start of the k-mer in the query"
	if p.queries > 1 {
		title = fmt.Sprintf("Start of the k-mer, with %d queries end to end", p.queries)
	}
	if p.shift > 0 {
		band := outline(func(b bin) float64 { return float64(b.most) })
		lower := outline(func(b bin) float64 { return float64(b.least) })
		for i := range lower {
			band = append(band, lower[len(lower)-1-i])
		}
		d.printf(`<polygon fill="%s" fill-opacity="0.2" points="%s"/>`, ink, strings.Join(band, " "))
		title += fmt.Sprintf(" (mean and range of each %d)", 1<<p.shift)
	}
	mean := outline(func(b bin) float64 { return float64(b.sum) / float64(b.windows) })
	d.printf(`<polyline fill="none" stroke="%s" stroke-linejoin="round" points="%s"/>`, ink, strings.Join(mean, " "))
	if p.queries <= mostMarked {
		p.markQueries(&d, frame)
	}
	for _, t := range d.x.ticks {
		d.text(d.across(t.at), frame.bottom+19, 0, "middle", t.label)
	}
	d.text(d.across(0.5), frame.bottom+42, 0, "middle", title)
	return d.end(w)
}

// markQueries draws the queries' borders, and their names where those have room.
func (p *Profile) markQueries(d *drawing, frame panel) {
	for i, s := range p.starts {
		from, to := d.across(d.x.place(s.at)), float64(right)
		if i+1 < len(p.starts) {
			to = d.across(d.x.place(p.starts[i+1].at))
			d.printf(`<path d="M%.1f %gv-6" stroke="black"/><path d="M%.1[1]f %[2]gV%g" stroke="black" stroke-opacity="0.15"/>`, to, frame.top, frame.bottom)
		}
		if longest([]string{s.name})*letterWidth <= to-from {
			d.text((from+to)/2, frame.top-10, 0, "middle", shorten(s.name))
		}
	}
}
