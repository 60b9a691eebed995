package construct_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/sxindex/sx/construct"
)

// tempFolder returns a new folder, and a function that removes it.
func tempFolder() (string, func()) {
	dir, err := os.MkdirTemp("", "sx-example-")
	if err != nil {
		log.Fatal(err)
	}
	return dir, func() { _ = os.RemoveAll(dir) }
}

func ExampleBuild() {
	dir, remove := tempFolder()
	defer remove()

	summary, err := construct.Build(context.Background(), filepath.Join(dir, "two.sx"), []construct.Input{
		{Genome: "wild", Reader: strings.NewReader(">chr1\nGATTACAGATTACA\n")},
		{Genome: "mutant", Reader: strings.NewReader(">chr1\nGATTACAGATCACA\n")},
	}, construct.Options{Growth: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range summary.Growth {
		fmt.Printf("after %s: %d bases, χ = %d\n", step.Genome, step.Bases, step.Chi)
	}
	// Output:
	// after wild: 14 bases, χ = 6
	// after mutant: 28 bases, χ = 8
}

// An index is an input like any other, even when it is the output too.
func ExampleBuild_addGenome() {
	dir, remove := tempFolder()
	defer remove()
	ctx, path := context.Background(), filepath.Join(dir, "all.sx")

	first := construct.Input{Path: "first.fa", Reader: strings.NewReader(">a\nACGTAC\n")}
	if _, err := construct.Build(ctx, path, []construct.Input{first}, construct.Options{}); err != nil {
		log.Fatal(err)
	}
	second := construct.Input{Path: "second.fa", Reader: strings.NewReader(">b\nGGATCC\n")}
	summary, err := construct.Build(ctx, path, []construct.Input{{Path: path}, second}, construct.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Genomes, "genomes,", summary.Bases, "bases")
	// Output: 2 genomes, 12 bases
}

func ExampleBuild_errors() {
	dir, remove := tempFolder()
	defer remove()

	input := construct.Input{Reader: strings.NewReader(">only a header\n")}
	_, err := construct.Build(context.Background(), filepath.Join(dir, "x.sx"), []construct.Input{input}, construct.Options{})
	fmt.Println(errors.Is(err, construct.ErrNoSequence))
	// Output: true
}
