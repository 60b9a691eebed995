// A program that uses the library from a module of its own.
package main

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/index"
)

func main() {
	ctx := context.Background()
	input := construct.Input{Path: "g.fa", Reader: strings.NewReader(">chr1\nCCCCGATTACAGGGG\n")}
	if _, err := construct.Build(ctx, "g.sx", []construct.Input{input}, construct.Options{}); err != nil {
		log.Fatal(err)
	}
	x, err := index.Open("g.sx")
	if err != nil {
		log.Fatal(err)
	}
	m, found, err := x.Find(ctx, []byte("GATTACA"), index.FindOptions{})
	if err != nil || !found {
		log.Fatal(found, err)
	}
	record, err := x.Record(m.Target.Record)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(record.Name, m.Target.Start, m.Target.End)
	if err := x.Close(); err != nil {
		log.Fatal(err)
	}
}
