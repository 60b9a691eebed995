package plot

import (
	"math"
	"strconv"
)

// A tick is a labelled point on an axis, from 0 at its start to 1 at its end.
type tick struct {
	at    float64
	label string
}

// An axis places values between 0 and 1.
type axis struct {
	place func(value int) float64
	ticks []tick
}

// roundStep returns the least of 1, 2, 5, 10, 20... that covers top in six steps.
func roundStep(top int) int {
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if 6*step >= top {
				return step
			}
		}
	}
}

// linearAxis runs from 0 to a round number that is at least top.
func linearAxis(top int) axis {
	step := roundStep(top)
	top = max(1, (top+step-1)/step) * step
	a := axis{place: func(value int) float64 { return float64(value) / float64(top) }}
	for value := 0; value <= top; value += step {
		a.ticks = append(a.ticks, tick{a.place(value), inUnitOf(top, value)})
	}
	return a
}

// lengthAxis runs from 0 to length.
func lengthAxis(length int) axis {
	a := axis{place: func(value int) float64 { return float64(value) / float64(max(length, 1)) }}
	for value, step := 0, roundStep(length); value <= length; value += step {
		a.ticks = append(a.ticks, tick{a.place(value), inUnitOf(length, value)})
	}
	return a
}

// logAxis spans the powers of ten around least and most. If least is 0, it gets
// a place one step below 1.
func logAxis(least, most int) axis {
	exponent := func(value int) float64 {
		if value <= 0 {
			return -1
		}
		return math.Log10(float64(value))
	}
	values := []int{0, 1}
	for last := 1; last < most || last <= least; last *= 10 {
		values = append(values, last*10)
	}
	for values[1] <= least {
		values = values[1:]
	}
	low, high := exponent(values[0]), exponent(values[len(values)-1])
	a := axis{place: func(value int) float64 { return (exponent(value) - low) / (high - low) }}
	for _, value := range values {
		a.ticks = append(a.ticks, tick{a.place(value), inUnitOf(value, value)})
	}
	return a
}

// genomeAxis places genomes 1 to n, by name while the names have room.
func genomeAxis(rows []Row) axis {
	n := len(rows)
	if n <= mostNamed {
		a := axis{place: func(number int) float64 { return (float64(number) - 0.5) / float64(n) }}
		for i, r := range rows {
			a.ticks = append(a.ticks, tick{a.place(i + 1), shorten(r.Genome)})
		}
		return a
	}
	a := axis{place: func(number int) float64 { return (float64(number)/float64(n) + 0.02) / 1.04 }}
	for number, step := 0, roundStep(n); number <= n; number += step {
		a.ticks = append(a.ticks, tick{a.place(number), strconv.Itoa(number)})
	}
	return a
}

// inUnitOf spells value with the prefix that suits top: "2.5 M".
func inUnitOf(top, value int) string {
	if value == 0 {
		return "0"
	}
	unit, suffix := 1, ""
	for _, larger := range []string{" k", " M", " G", " T"} {
		if top >= unit*1000 {
			unit, suffix = unit*1000, larger
		}
	}
	return strconv.FormatFloat(float64(value)/float64(unit), 'f', -1, 64) + suffix
}

// shorten cuts the middle out of a long name: names differ at either end.
func shorten(name string) string {
	letters := []rune(name)
	if len(letters) <= longestName {
		return string(letters)
	}
	return string(letters[:longestName/2]) + "…" + string(letters[len(letters)-longestName/2+1:])
}
