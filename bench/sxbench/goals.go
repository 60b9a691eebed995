package main

import (
	"fmt"
	"slices"
)

// A goal is a bound on the ratio of two medians from one case.
type goal struct {
	id           caseID
	ours, theirs string
	metric       metric
	bound        float64
}

type metric int

const (
	speed  metric = iota // their wall time over ours: at least the bound
	memory               // their peak over ours: at least the bound
	size                 // our index over theirs: at most the bound
)

func goals() []goal {
	const ropebwt3, published = "ropebwt3", "suffixient-array"
	all := []goal{
		{caseID{"build", "hap100", ""}, "sx", ropebwt3, speed, 30},
		{caseID{"build", "hap100", ""}, "sx", ropebwt3, memory, 15},
		{caseID{"build", "staph", ""}, "sx", ropebwt3, speed, 2},
		{caseID{"build", "staph", ""}, "sx", ropebwt3, memory, 1},
		{caseID{"build", "ecoli", ""}, "sx", ropebwt3, speed, 1},
		{caseID{"build", "kleb", ""}, "sx", ropebwt3, speed, 1},
		{caseID{"build", "chrX", ""}, "sx", ropebwt3, speed, 0.7},
		{caseID{"mems", "staph", "short"}, "sx", "bwa", speed, 3},
	}
	var scaling []goal
	for _, set := range []string{"staph", "hap100"} {
		for _, reads := range []string{"short", "long", "foreign"} {
			all = append(all, goal{caseID{"mems", set, reads}, "sx", ropebwt3, speed, 10})
			scaling = append(scaling, goal{caseID{"mems", set, reads}, threaded(2), "sx", speed, 1.8})
		}
	}
	all = append(all, scaling...)
	for _, set := range []string{"staph", "hap100"} {
		all = append(all,
			goal{caseID{"find", set, "100"}, "sx", published, speed, 5},
			goal{caseID{"find", set, "1000"}, "sx", published, speed, 3})
	}
	for _, set := range []string{"ecoli", "staph", "kleb", "hap100"} {
		all = append(all, goal{caseID{"size", set, ""}, "sx", published, size, 1.1})
	}
	return append(all, goal{caseID{"read", "hap100", ""}, "sx", "seqkit", speed, 1})
}

// ratio reports false if either side was not measured.
func (g goal) ratio(r *results) (ratio float64, ok bool) {
	i := slices.IndexFunc(r.Cases, func(c caseResult) bool { return c.caseID == g.id })
	if i < 0 {
		return 0, false
	}
	ours, haveOurs := r.Cases[i].entrant(g.ours)
	theirs, haveTheirs := r.Cases[i].entrant(g.theirs)
	switch {
	case !haveOurs || !haveTheirs:
		return 0, false
	case g.metric == speed:
		return theirs.Wall.Median / ours.Wall.Median, true
	case g.metric == memory:
		return theirs.Peak.Median / ours.Peak.Median, true
	}
	return float64(ours.IndexBytes) / float64(theirs.IndexBytes), true
}

func (g goal) row(r *results) []string {
	work, against := g.id.String(), g.theirs
	if g.ours != "sx" {
		work, against = work+" ("+g.ours+")", "sx, 1 thread"
	}
	wording := [...]string{speed: "%s× as fast", memory: "1/%s of the memory", size: "%s× the size"}[g.metric]
	row := []string{work, against, fmt.Sprintf(wording, fmt.Sprint(g.bound))}
	ratio, ok := g.ratio(r)
	if !ok {
		return append(row, "not measured", "")
	}
	met := "**no**"
	if g.metric == size && ratio <= g.bound || g.metric != size && ratio >= g.bound {
		met = "yes"
	}
	return append(row, fmt.Sprintf(wording, figure(ratio)), met)
}
