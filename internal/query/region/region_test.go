package region

import (
	"errors"
	"fmt"
	"testing"
)

// A list is a catalog of records, each a name and a genome, of 2000 symbols.
type list [][2]string

func (l list) Lookup(name []byte) (records []int) {
	for i, record := range l {
		if record[0] == string(name) {
			records = append(records, i)
		}
	}
	return records
}

func (list) Length(int) int                 { return 2000 }
func (list) GenomeOf(record int) int        { return record }
func (l list) GenomeName(genome int) []byte { return []byte(l[genome][1]) }

func records() list {
	return list{{"a", "x"}, {"b", "x"}, {"b", "y@z"}, {"c:1", "x"}, {"c", "x"}, {"d@e", "x"}, {"f:g", "x"}, {"h", "x"}, {"h", "x"}, {"c:1k", "x"}}
}

func TestResolve(t *testing.T) {
	for _, c := range []struct {
		text, genome, want string
		err                error
	}{
		{text: "a", want: "[{0 0 2000 false}]"},
		{text: "a:1,001-2,000", want: "[{0 1000 2000 false}]"},
		{text: "a:1k-2K", want: "[{0 999 2000 false}]"},
		{text: "a:010-1.5M", want: "[{0 9 2000 true}]"},
		{text: "c:1k", want: "[{9 0 2000 false}]"},
		{text: "a:1.5", err: ErrRange},
		{text: "a:5", want: "[{0 4 2000 false}]"},
		{text: "a:-5", want: "[{0 0 5 false}]"},
		{text: "a:2000-2001", want: "[{0 1999 2000 true}]"},
		{text: "a:2001", want: "[{0 2000 2000 true}]"},
		{text: "b@y@z:1-1", want: "[{2 0 1 false}]"},
		{text: "b", genome: "x", want: "[{1 0 2000 false}]"},
		{text: "{c:1}", want: "[{3 0 2000 false}]"},
		{text: "{c}:1", want: "[{4 0 2000 false}]"},
		{text: "d@e@x", want: "[{5 0 2000 false}]"},
		{text: "f:g", want: "[{6 0 2000 false}]"},
		{text: "h:1-2", want: "[{7 0 2 false} {8 0 2 false}]"},
		{text: "b", err: ErrAmbiguous},
		{text: "c:1", err: ErrAmbiguous},
		{text: "", err: ErrNotFound},
		{text: "a@", err: ErrNotFound},
		{text: "b@x", genome: "y@z", err: ErrNotFound},
		{text: "a:0-5", err: ErrRange},
		{text: "a:5-4", err: ErrRange},
		{text: "a:1--4", err: ErrRange},
	} {
		got, err := Resolve(records(), c.text, c.genome)
		if !errors.Is(err, c.err) || err == nil && fmt.Sprint(got) != c.want {
			t.Errorf("%q in %q: %v, %v; want %s, %v", c.text, c.genome, got, err, c.want, c.err)
		}
	}
}

func FuzzResolveStaysInTheRecord(f *testing.F) {
	for _, text := range []string{"a:1-9223372036854775807", "{}", "{a}x", "b@x:3,0-", ":", "{c:1}:9"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		regions, err := Resolve(records(), text, "")
		if (err == nil) == (len(regions) == 0) {
			t.Errorf("%q: %v and %v", text, regions, err)
		}
		for _, r := range regions {
			if r.From < 0 || r.To < r.From || r.To > 2000 {
				t.Errorf("%q is %v", text, r)
			}
		}
	})
}
