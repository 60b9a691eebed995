package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTSVKeepsItsColumns(t *testing.T) {
	var out bytes.Buffer
	if err := WriteTSV(&out, []Row{{"HG002#1", 10, 6, 7}, {"a\tb\r\n\"<é>", 20, 8, 10}}); err != nil {
		t.Fatal(err)
	}
	want := "#genome\tbases\tentries\tchi\nHG002#1\t10\t6\t7\n" + `a\tb\r\n"<é>` + "\t20\t8\t10\n"
	if out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

// A plot is what an XML parser finds in the SVG.
type plot struct {
	Texts []struct {
		Transform string `xml:"transform,attr"`
		Text      string `xml:",chardata"`
	} `xml:"text"`
	Line struct {
		Points string `xml:"points,attr"`
	} `xml:"polyline"`
	size int
}

func draw(t *testing.T, rows []Row) plot {
	t.Helper()
	var out bytes.Buffer
	if err := WriteSVG(&out, rows); err != nil {
		t.Fatal(err)
	}
	p := plot{size: out.Len()}
	if err := xml.Unmarshal(out.Bytes(), &p); err != nil {
		t.Fatal(err)
	}
	if svg := out.String(); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Errorf("a coordinate is not a number:\n%s", svg)
	}
	return p
}

// label returns the place of the first text that reads so.
func (p plot) label(t *testing.T, text string) (x, y float64) {
	t.Helper()
	for _, found := range p.Texts {
		if found.Text == text {
			if _, err := fmt.Sscanf(found.Transform, "translate(%g %g)", &x, &y); err != nil {
				t.Fatal(err)
			}
			return x, y
		}
	}
	t.Fatalf("no label %q among %q", text, p.Texts)
	return 0, 0
}

func TestSVGPointsAgreeWithTheLabels(t *testing.T) {
	p := draw(t, []Row{{Genome: "a", Chi: 1_500_000}, {Genome: "b", Chi: 2_000_000}, {Genome: "c", Chi: 3_000_000}})
	points := strings.Fields(p.Line.Points)
	for i, want := range [][2]string{{"a", "1.5 M"}, {"b", "2 M"}, {"c", "3 M"}} {
		var x, y float64
		if _, err := fmt.Sscan(points[2*i]+" "+points[2*i+1], &x, &y); err != nil {
			t.Fatal(err)
		}
		wantX, _ := p.label(t, want[0])
		_, baseline := p.label(t, want[1])
		if math.Abs(x-wantX) > 1 || math.Abs(y-baseline) > fontSize/2 {
			t.Errorf("%v is drawn at %g,%g and labelled at %g,%g", want, x, y, wantX, baseline)
		}
	}
}

func TestSVGNamesStayText(t *testing.T) {
	for name, want := range map[string]string{
		"</text><script>":                 "</text><script>",
		"a&b \"c\" 'd'\t]]>%s":            "a&b \"c\" 'd'\t]]>%s",
		"\x00\x1b\xffé":                   "\uFFFD\uFFFD\uFFFDé",
		"Staphylococcus_aureus_strain_17": "Staphylococc…s_strain_17",
	} {
		draw(t, []Row{{Genome: name, Chi: 5}}).label(t, want)
	}
}

func TestSVGOfAnyNumberOfGenomes(t *testing.T) {
	for _, n := range []int{0, 1, mostNamed, mostNamed + 1, 1000, 100_000} {
		for _, slope := range []int{0, 1, 1000} {
			rows := make([]Row, n)
			for i := range rows {
				rows[i] = Row{Genome: "g" + strconv.Itoa(i), Chi: slope * i}
			}
			if p := draw(t, rows); p.size > 100_000 || len(p.Texts) > 50 {
				t.Errorf("%d genomes: %d bytes and %d labels", n, p.size, len(p.Texts))
			}
		}
	}
}

func TestLogAxis(t *testing.T) {
	for _, c := range []struct {
		least, most int
		want        []string
	}{
		{0, 0, []string{"0", "1"}},
		{0, 11, []string{"0", "1", "10", "100"}},
		{100, 100, []string{"100", "1 k"}},
		{188_790, 1_719_675, []string{"100 k", "1 M", "10 M"}},
	} {
		a := logAxis(c.least, c.most)
		var got []string
		for _, tick := range a.ticks {
			got = append(got, tick.label)
		}
		if !slices.Equal(got, c.want) || a.place(c.least) < 0 || a.place(c.most) > 1 {
			t.Errorf("%d to %d: ticks %q, places %g to %g", c.least, c.most, got, a.place(c.least), a.place(c.most))
		}
	}
}

func TestWriteErrorsAreReturned(t *testing.T) {
	r, w := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	for _, err := range []error{WriteTSV(w, nil), WriteSVG(w, nil)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}
