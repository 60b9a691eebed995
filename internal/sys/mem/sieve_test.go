package mem

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Each byte of a Low is a field of 7 bits under its guard.
func TestSieveKeepsTheRowsWhoseFieldsSuffice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	const flag = 1 << 63
	fields := func() uint64 { return rng.Uint64() & 0x0300000000007f01 }
	for range 2000 {
		s := Sieve{Guards: 0x8000000000008080}
		rows := make([]Pair, SieveRows+rng.IntN(40))
		for i := range rows {
			rows[i] = Pair{High: rng.Uint64N(1<<40) | rng.Uint64()&flag, Low: s.Guards | fields()}
		}
		for i := range s.Questions {
			s.Questions[i] = Pair{High: rng.Uint64N(1 << 62), Low: fields()}
		}
		var wantAll, wantPlain []int
		for range rng.IntN(20) {
			first, asked := rng.IntN(len(rows)-SieveRows+1), uint8(rng.Uint32())
			s.Blocks, s.Asked = append(s.Blocks, first), append(s.Asked, asked)
			q := s.Questions[asked]
			for _, r := range rows[first:][:SieveRows] {
				suffices := func(shift int) bool { return r.Low>>shift&0x7f >= q.Low>>shift&0x7f }
				if !suffices(0) || !suffices(8) || !suffices(56) {
					continue
				}
				sum := int(r.High&^flag + q.High)
				if wantAll = append(wantAll, sum); r.High&flag == 0 {
					wantPlain = append(wantPlain, sum)
				}
			}
		}
		for name, sift := range map[string]func(all, plain []int) (int, int){
			"Sift":     func(all, plain []int) (int, int) { return s.Sift(all, plain, rows) },
			"siftFrom": func(all, plain []int) (int, int) { return s.siftFrom(0, all, plain, 0, 0, rows) },
		} {
			room := SieveRows * len(s.Blocks)
			all, plain := make([]int, room+1), make([]int, room+1)
			nAll, nPlain := sift(all[:room:room], plain[:room:room])
			if !slices.Equal(all[:nAll], wantAll) || !slices.Equal(plain[:nPlain], wantPlain) || all[room] != 0 || plain[room] != 0 {
				t.Fatalf("%s gave %v and %v, want %v and %v", name, all[:nAll], plain[:nPlain], wantAll, wantPlain)
			}
		}
	}
}

func TestSieveReadsNothingBeyondItsRows(t *testing.T) {
	for _, first := range []int{-1, 5, 1 << 40} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("a block at row %d of 8 was read", first)
				}
			}()
			s := Sieve{Blocks: []int{0, first}, Asked: []uint8{0, 0}}
			s.Sift(make([]int, 8), make([]int, 8), make([]Pair, 8))
		}()
	}
}
