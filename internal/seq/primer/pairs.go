package primer

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sxindex/sx/internal/seq/table"
)

// A Pair is two primers, by their places in a list, and its name.
type Pair struct {
	Name             string
	Forward, Reverse int
}

// A sided name is stem, side and tail: x_F, x-rev2, x_LEFT_alt1, mecAF or F_x.
type sided struct {
	stem, tail string
	reverse    bool
	tiled      bool // LEFT or RIGHT, whose tails mark alternatives
}

var sidedNames = sync.OnceValue(func() [3]*regexp.Regexp {
	const side, tail, apart = `(?P<side>forward|reverse|fwd|rev|for|fw|rv|fp|rp|f|r|left|right)`, `(?P<tail>(?:[-_. ]?alt)?[-_. ]?\d*)`, `[-_. :]`
	return [...]*regexp.Regexp{
		regexp.MustCompile(`(?is)^(?:(?P<stem>.*)` + apart + `)?` + side + tail + `$`),
		regexp.MustCompile(`(?is)^` + side + apart + `(?P<stem>.*)(?P<tail>)$`),
		regexp.MustCompile(`(?is)^(?P<stem>.*?)` + side + tail + `$`),
	}
})

func parseSided(name string) (s sided, ok bool) {
	for _, pattern := range sidedNames() {
		if m := pattern.FindStringSubmatch(name); m != nil {
			side := strings.ToLower(m[pattern.SubexpIndex("side")])
			return sided{m[pattern.SubexpIndex("stem")], m[pattern.SubexpIndex("tail")], side[0] == 'r', side == "left" || side == "right"}, true
		}
	}
	return s, false
}

// Pairs pairs primers by their names, in the order in which their stems first
// appear, and returns the places of those that have no partner.
//
// If the two sides of a stem have the same tails, as x_F1 x_R1 x_F2 x_R2 do, those
// pair them. Otherwise each forward primer is paired with each reverse one.
func Pairs(names []string) (pairs []Pair, single []int) {
	parsed := make([]sided, len(names))
	var stems []string
	sides := map[string]*[2][]int{}
	for i, name := range names {
		s, ok := parseSided(name)
		if parsed[i] = s; !ok {
			single = append(single, i)
			continue
		}
		if sides[s.stem] == nil {
			stems, sides[s.stem] = append(stems, s.stem), new([2][]int)
		}
		if both := sides[s.stem]; s.reverse {
			both[1] = append(both[1], i)
		} else {
			both[0] = append(both[0], i)
		}
	}
	for _, stem := range stems {
		if both := sides[stem]; both[0] == nil || both[1] == nil {
			single = slices.Concat(single, both[0], both[1])
		} else {
			pairs = appendPairs(pairs, names, parsed, both[0], both[1])
		}
	}
	slices.Sort(single)
	return pairs, single
}

func appendPairs(pairs []Pair, names []string, parsed []sided, forward, reverse []int) []Pair {
	byTail := func(i, j int) int { return cmp.Compare(parsed[i].tail, parsed[j].tail) }
	slices.SortStableFunc(forward, byTail)
	slices.SortStableFunc(reverse, byTail)
	first, one := parsed[forward[0]], len(forward)+len(reverse) == 2
	alternatives := first.tiled && byTail(forward[0], forward[len(forward)-1]) != 0
	if one || !alternatives && slices.CompareFunc(forward, reverse, byTail) == 0 {
		for k, f := range forward {
			name := first.stem
			if !one {
				name += parsed[f].tail
				if tail := parsed[f].tail; tail != "" && tail[0]-'0' < 10 {
					name = first.stem + "_" + tail
				}
			}
			if first.stem == "" {
				name = names[f] + "+" + names[reverse[k]]
			}
			pairs = append(pairs, Pair{name, f, reverse[k]})
		}
		return pairs
	}
	for _, f := range forward {
		for _, r := range reverse {
			pairs = append(pairs, Pair{names[f] + "+" + names[r], f, r})
		}
	}
	return pairs
}

// rowsInPairs is for a table as papers print it: a column says "F" or "Reverse", and
// another names the pair, perhaps in its first row only. It returns the column of the pairs' names,
// and that of the sides. If there are none, or the primers' own names pair them, it returns names and nil.
func rowsInPairs(rows []table.Row, primers, names int) (pairNames int, sides []int) {
	sides = table.Where(table.Columns(rows, primers), func(c int) bool {
		return !slices.ContainsFunc(rows, func(row table.Row) bool {
			word := strings.TrimSuffix(strings.ToLower(row.Cell(c)), " primer")
			return word != "probe" && !slices.Contains(forwardWords, word) && !slices.Contains(reverseWords, word)
		})
	})
	own := make([]string, len(rows))
	for i, row := range rows {
		own[i] = row.Name(names)
	}
	if pairs, _ := Pairs(own); len(sides) == 0 || pairs != nil && names != sides[0] {
		return names, nil
	}
	for _, c := range table.Columns(rows, primers, sides[0]) {
		latest := ""
		for i, row := range rows {
			latest = cmp.Or(row.Name(c), latest)
			own[i] = latest + "_" + sideOf(row.Cell(sides[0]))
		}
		pairs, _ := Pairs(own)
		seen := map[string]bool{}
		for _, pair := range pairs {
			seen[own[pair.Forward]] = true
		}
		if rows[0].Cell(c) != "" && len(pairs) > 0 && len(seen) == len(pairs) {
			return c, sides[:1]
		}
	}
	return names, nil
}
