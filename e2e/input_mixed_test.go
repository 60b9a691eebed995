package e2e

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

type inputRecord struct{ name, letters string }

// inputCollection returns records that are mutated pieces of one sequence.
func inputCollection(rng *rand.Rand, founder []byte, prefix string) []inputRecord {
	records := make([]inputRecord, 1+rng.IntN(5))
	for i := range records {
		from := rng.IntN(len(founder) / 2)
		letters := bytes.Clone(founder[from : from+rng.IntN(len(founder)/2)])
		for range len(letters) / 40 {
			letters[rng.IntN(len(letters))] = "ACGTACGTNR"[rng.IntN(10)]
		}
		records[i] = inputRecord{fmt.Sprint(prefix, i), string(letters)}
	}
	return records
}

func inputPlain(records []inputRecord) string {
	var out strings.Builder
	for _, r := range records {
		fmt.Fprintf(&out, ">%s\n%s\n", r.name, r.letters)
	}
	return out.String()
}

// inputMixed saves records in a random mix of the forms that mean the same.
func inputMixed(t *testing.T, rng *rand.Rand, records []inputRecord) string {
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	var out strings.Builder
	line := func(text string) {
		out.WriteString(text + pick("", "", " ", "\t ") + pick("\n", "\n", "\r\n", "\r", "\n\n"))
	}
	for _, r := range records {
		if rng.IntN(4) == 0 {
			line(pick(";", "#") + " ACGT >x")
		}
		marker := pick(">", ">", "@")
		line(marker + pick("", " ") + r.name + pick("", " strain", "\tsouche é"))
		var widths []int
		for at, most := 0, 1<<(2+rng.IntN(9)); at < len(r.letters); {
			n := min(1+rng.IntN(most), len(r.letters)-at)
			text := strings.ReplaceAll(r.letters[at:at+n], "T", pick("T", "T", "U"))
			text = pick(text, text, strings.ToLower(text))
			line(pick(text, text, fmt.Sprintf("%9d %s %s", at+1, text[:n/2], text[n/2:])))
			at, widths = at+n, append(widths, n)
		}
		if marker == "@" {
			line("+" + pick("", r.name))
			for _, n := range widths {
				line(pick("@", ">", "+", "#", "I") + strings.Repeat("I", n-1))
			}
		}
	}
	text := pick(out.String(), strings.TrimSpace(out.String()))
	text = pick(text, text, "\ufeff"+text, inputUTF16(binary.LittleEndian, text), inputUTF16(binary.BigEndian, text))
	format := pick("", "", "gzip", "bgzf", "zstd", "xz")
	if format == "" {
		return text
	}
	text = inputMembers(t, format, text, 1+len(text)/(1+rng.IntN(5)))
	if format == "bgzf" {
		text += testenv.Compress(t, "bgzf", "")
	}
	return text
}

// inputTrickle writes text to a command's stdin in small pieces.
func inputTrickle(rng *rand.Rand, text string) io.Reader {
	var pieces []io.Reader
	for piece := range slices.Chunk([]byte(text), 1+rng.IntN(40)) {
		pieces = append(pieces, bytes.NewReader(piece))
	}
	return io.MultiReader(pieces...)
}

// A pipe may join the pieces again, so exact borders are internal/seq/seqio's to test.
func TestInputMixedFormsGiveTheSameAnswers(t *testing.T) {
	rounds := 12
	if testing.Short() {
		rounds = 2
	}
	matches := 0
	for seed := range uint64(rounds) {
		rng := rand.New(rand.NewPCG(seed, 4))
		founder := make([]byte, 1000)
		for i := range founder {
			founder[i] = "ACGT"[rng.IntN(4)]
		}
		var plainFiles, mixedFiles []string
		dir := t.TempDir()
		for g := range 2 + rng.IntN(3) {
			records := inputCollection(rng, founder, "chr")
			plainFiles = append(plainFiles, writeFile(t, dir, fmt.Sprintf("plain/g%d.fa", g), inputPlain(records)))
			mixedFiles = append(mixedFiles, writeFile(t, dir, fmt.Sprintf("mixed/g%d.fa", g), inputMixed(t, rng, records)))
		}
		plain, mixed := buildIndex(t, plainFiles...), buildIndex(t, mixedFiles...)
		inputExpect(t, fmt.Sprint("records, seed ", seed), inputRecords(t, mixed), inputRecords(t, plain))

		queries := inputCollection(rng, founder, "q")
		want := runIn(t, strings.NewReader(inputPlain(queries)), "sxquery", "mems", plain, "-l", "8").ok(t)
		got := runIn(t, inputTrickle(rng, inputMixed(t, rng, queries)), "sxquery", "mems", mixed, "-l", "8")
		inputWarned(t, got, "")
		inputExpect(t, fmt.Sprint("mems, seed ", seed), got.stdout, want)
		matches += strings.Count(want, "\n")
	}
	if matches < rounds {
		t.Errorf("only %d matches were compared", matches)
	}
}
