package index_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/index"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// openExample indexes two short records, in a folder that done removes.
func openExample() (x *index.Index, done func()) {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	path := filepath.Join(dir, "example.sx")
	fasta := strings.NewReader(">chr1\nGATTACAnnCCGGAAGT\n>plasmid\nTTGCATCCCA\n")
	_, err = construct.Build(context.Background(), path, []construct.Input{{Path: "strain.fa", Reader: fasta}}, construct.Options{})
	check(err)
	x, err = index.Open(path)
	check(err)
	return x, func() { check(errors.Join(x.Close(), os.RemoveAll(dir))) }
}

func ExampleOpen() {
	_, err := index.Open("example_test.go")
	fmt.Println(errors.Is(err, index.ErrNotIndex))
	// Output: true
}

func ExampleIndex_Find() {
	x, done := openExample()
	defer done()

	for _, query := range []string{"GCATCC", "TGTAATC", "ACACC"} {
		m, found, err := x.Find(context.Background(), []byte(query), index.FindOptions{})
		check(err)
		if !found {
			fmt.Println(query, "is absent")
			continue
		}
		record, err := x.Record(m.Target.Record)
		check(err)
		fmt.Println(query, record.Genome, record.Name, m.Target.Start, m.Target.End, m.Reverse)
	}
	// Output:
	// GCATCC strain plasmid 2 8 false
	// TGTAATC strain chr1 0 7 true
	// ACACC is absent
}

func ExampleIndex_MEMs() {
	x, done := openExample()
	defer done()

	query := []byte("GATTACTTGCATC")
	matches, err := x.MEMs(context.Background(), query, index.MEMOptions{MinLength: 6})
	check(err)
	for _, m := range matches {
		fmt.Printf("%s %+v\n", query[m.Start:m.End], m.Target)
	}
	// Output:
	// GATTAC {Record:0 Start:0 End:6}
	// TTGCATC {Record:1 Start:0 End:7}
}

func ExampleIndex_Extract() {
	x, done := openExample()
	defer done()

	region, err := x.Lookup("chr1:5-11")
	check(err)
	check(x.Extract(context.Background(), os.Stdout, region))
	// Output: ACAnnCC
}

func ExampleIndex_StreamLocate() {
	x, done := openExample()
	defer done()

	queries := index.Queries{Patterns: []string{"TGYAATC", "CCGG"}}
	check(x.StreamLocate(context.Background(), queries, index.LocateOptions{}, index.Each(func(a *index.Answer[index.Occurrence]) error {
		for _, o := range a.Rows {
			fmt.Printf("%s %+v %v\n", a.Name, o.Target, o.Reverse)
		}
		return nil
	})))
	// Output:
	// TGYAATC {Record:0 Start:0 End:7} true
	// CCGG {Record:0 Start:9 End:13} false
	// CCGG {Record:0 Start:9 End:13} true
}
