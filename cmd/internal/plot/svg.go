package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"
)

// The plot is drawn here and not by a plotting library, whose fonts and back
// ends would add to the start-up time and memory of every build.

// The layout, in pixels.
const (
	width       = 640
	left, right = 80, 620
	fontSize    = 13
	letterReach = 6.5 // how far a letter of a slanted name goes down, and to the left
	ink         = "#0b62a4"

	mostNamed   = 24  // genomes whose names fit under the axis
	mostDotted  = 100 // genomes whose dots stay apart
	longestName = 24
)

// A panel is a frame with its own vertical axis.
type panel struct {
	title       string
	top, bottom float64
	y           axis
}

// A drawing is an SVG document under way, with the axis that its panels share.
type drawing struct {
	svg  bytes.Buffer
	x    axis
	left float64
}

// WriteSVG plots χ after each genome and, below it, what each genome added.
func WriteSVG(w io.Writer, rows []Row) error {
	totals, added := make([]int, len(rows)), make([]int, len(rows))
	top, least, most, before := 0, 0, 0, 0
	for i, r := range rows {
		totals[i], added[i], before = r.Chi, r.Chi-before, r.Chi
		top, most = max(top, r.Chi), max(most, added[i])
		if i == 0 || added[i] < least {
			least = added[i]
		}
	}
	upper := panel{"χ of the collection", 16, 246, linearAxis(top)}
	lower := panel{"χ added (log scale)", 270, 410, logAxis(least, most)}

	d := drawing{x: genomeAxis(rows), left: left}
	slanted, labelHeight := d.fitLabels(len(rows))
	height := lower.bottom + labelHeight + 36
	d.begin(width, height, "χ after each genome")
	d.frame(upper)
	d.line(upper, totals)
	if len(rows) <= mostDotted {
		d.dots(upper, totals, 3)
		d.dots(lower, added, 3)
	} else {
		d.dots(lower, added, 1.5)
	}
	d.frame(lower)
	for _, t := range d.x.ticks {
		if slanted {
			d.text(d.across(t.at)+3, lower.bottom+15, -45, "end", t.label)
		} else {
			d.text(d.across(t.at), lower.bottom+19, 0, "middle", t.label)
		}
	}
	d.text(d.across(0.5), height-12, 0, "middle", "Genome, in input order")
	return d.end(w)
}

func (d *drawing) begin(width, height float64, title string) {
	d.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="%d">`, width, height, fontSize)
	d.printf(`<title>%s</title>`, title)
	d.printf(`<rect width="100%%" height="100%%" fill="white"/>`)
}

func (d *drawing) end(w io.Writer) error {
	d.printf(`</svg>`)
	_, err := d.svg.WriteTo(w)
	return err
}

// fitLabels slants the genomes' names if they would touch, and makes room for them.
func (d *drawing) fitLabels(genomes int) (slanted bool, height float64) {
	longest, margin := 0.0, d.left
	for _, t := range d.x.ticks {
		letters := float64(utf8.RuneCountInString(t.label))
		longest = max(longest, letters)
		margin = max(margin, (letters*letterReach+8-t.at*right)/(1-t.at))
	}
	if genomes > mostNamed || longest*fontSize*0.7*float64(genomes) <= right-left {
		return false, 20
	}
	d.left = math.Ceil(margin)
	return true, 16 + longest*letterReach
}

func (d *drawing) printf(format string, args ...any) {
	fmt.Fprintf(&d.svg, format+"\n", args...)
}

func (d *drawing) across(at float64) float64 { return d.left + at*(right-d.left) }

func (p panel) down(at float64) float64 { return p.bottom - at*(p.bottom-p.top) }

func (d *drawing) text(x, y float64, angle int, anchor, text string) {
	var escaped bytes.Buffer
	_ = xml.EscapeText(&escaped, []byte(text)) // a Buffer takes every write
	d.printf(`<text transform="translate(%.1f %.1f) rotate(%d)" text-anchor="%s">%s</text>`, x, y, angle, anchor, &escaped)
}

func (d *drawing) frame(p panel) {
	for _, t := range p.y.ticks {
		d.printf(`<path d="M%g %.1fH%d" stroke="black" stroke-opacity="0.12"/>`, d.left, p.down(t.at), right)
		d.printf(`<path d="M%g %.1fh-4" stroke="black"/>`, d.left, p.down(t.at))
		d.text(d.left-8, p.down(t.at)+4.5, 0, "end", t.label)
	}
	for _, t := range d.x.ticks {
		d.printf(`<path d="M%.1f %gv4" stroke="black"/>`, d.across(t.at), p.bottom)
	}
	d.printf(`<path d="M%g %gV%gH%d" fill="none" stroke="black"/>`, d.left, p.top, p.bottom, right)
	d.text(d.left-60, p.down(0.5), -90, "middle", p.title)
}

// points spells each value's place as "x y". It gives one place a pixel,
// which keeps the file small for any number of genomes.
func (d *drawing) points(p panel, values []int) []string {
	var points []string
	seen := map[[2]float64]bool{}
	for i, value := range values {
		x, y := d.across(d.x.place(i+1)), p.down(p.y.place(value))
		if pixel := [2]float64{math.Round(x), math.Round(y)}; !seen[pixel] {
			seen[pixel] = true
			points = append(points, fmt.Sprintf("%.1f %.1f", x, y))
		}
	}
	return points
}

func (d *drawing) line(p panel, values []int) {
	d.printf(`<polyline fill="none" stroke="%s" stroke-width="2" stroke-linejoin="round" points="%s"/>`,
		ink, strings.Join(d.points(p, values), " "))
}

func (d *drawing) dots(p panel, values []int, radius float64) {
	d.printf(`<g fill="%s">`, ink)
	for _, point := range d.points(p, values) {
		d.printf(`<circle transform="translate(%s)" r="%g"/>`, point, radius)
	}
	d.printf(`</g>`)
}
