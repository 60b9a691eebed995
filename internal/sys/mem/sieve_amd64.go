//go:build !purego

package mem

import "golang.org/x/sys/cpu"

// siftVectors stops at a block that is out of range.
func siftVectors(s *Sieve, all, plain []int, rows []Pair, asked []uint8) (done, nAll, nPlain int) {
	if len(asked) == 0 || len(rows) < SieveRows || !cpu.X86.HasAVX2 || !cpu.X86.HasPOPCNT {
		return 0, 0, 0
	}
	return siftAVX2(&all[0], &plain[0], &rows[0], len(rows)-SieveRows, &s.Blocks[0], &asked[0], len(asked), &s.Questions, s.Guards, &shuffles)
}

// shuffles has, for each set of a vector's words, the halves that bring those to the
// front. The vector holds a block's rows in the order 0, 2, 1, 3.
var shuffles = func() (table [1 << SieveRows][2 * SieveRows]uint32) {
	for set := range table {
		halves := table[set][:0]
		for _, word := range [...]uint32{0, 2, 1, 3} {
			if set>>word&1 != 0 {
				halves = append(halves, 2*word, 2*word+1)
			}
		}
	}
	return table
}()

//go:noescape
func siftAVX2(all, plain *int, rows *Pair, lastRow int, blocks *int, asked *uint8, n int, questions *[256]Pair, guards uint64, shuffles *[16][8]uint32) (done, nAll, nPlain int)
