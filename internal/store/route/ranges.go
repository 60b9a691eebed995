package route

// fanShift is log2 of how many ranges make one of the next level.
const fanShift = 3

// ranges numbers the sets of parts that an entry can name: each part alone, then each run of
// 8, of 64 and so on, up to all of them. Related shards share most of their syncmers and have
// neighbouring names, so a few entries serve them all.
type ranges struct {
	parts  int
	starts []int // the first number of each level, and then the count
}

func newRanges(parts int) ranges {
	r := ranges{parts, []int{0, parts}}
	for n := parts; n > 1; {
		n = (n-1)>>fanShift + 1
		r.starts = append(r.starts, r.count()+n)
	}
	return r
}

func (r *ranges) count() int { return r.starts[len(r.starts)-1] }

// bounds returns the parts [from, to) of a range.
func (r *ranges) bounds(number int) (from, to int) {
	level := 0
	for number >= r.starts[level+1] {
		level++
	}
	from = (number - r.starts[level]) << (fanShift * level)
	return from, min(from+1<<(fanShift*level), r.parts)
}

// appendCover appends the numbers of ranges that cover the given parts, which ascend. A range is
// taken whole if a third of its parts are given, since a search soon leaves a part that cannot match.
func (r *ranges) appendCover(numbers, parts []int) []int {
	return r.appendLevel(numbers, parts, len(r.starts)-2)
}

func (r *ranges) appendLevel(numbers, parts []int, level int) []int {
	for shift := fanShift * level; len(parts) > 0; {
		run, n := parts[0]>>shift, 1
		for n < len(parts) && parts[n]>>shift == run {
			n++
		}
		switch size := min(1<<shift, r.parts-run<<shift); {
		case n == 1:
			numbers = append(numbers, parts[0])
		case 3*n >= size:
			numbers = append(numbers, r.starts[level]+run)
		default:
			numbers = r.appendLevel(numbers, parts[:n], level-1)
		}
		parts = parts[n:]
	}
	return numbers
}
