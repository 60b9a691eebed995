package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
)

const outputBuffer = 256 << 10

type extractCommand struct {
	indexArgument
	Regions []string `arg:"" optional:"" name:"region" help:"record or record:from-to, 1-based and closed; record@genome if the name is not unique. With none, all records."`
	List    string   `name:"regions" placeholder:"FILE" help:"Take regions from BED, or from the rows of a search, and turn those on the strand -. Stdin for -."`
	Flank   int      `placeholder:"N" help:"Add N symbols on both sides of each region."`
	Genome  string   `placeholder:"NAME" help:"Take records from this genome only."`
	Width   int      `default:"60" placeholder:"N" help:"Wrap at N symbols, or not at all for 0 (default: 60)."`
}

func (*extractCommand) Help() string {
	return `Prints FASTA with its headers, case, N and other codes. An index of bytes gives raw bytes.

Examples:

    sxquery extract genomes.sx > all.fa
    sxquery extract genomes.sx --genome HG002#1 > one.fa
    sxquery extract genomes.sx chr1@strainA:1001-2000 plasmid
    sxquery locate genomes.sx primers.csv | sxquery extract genomes.sx --regions - --flank 100`
}

func (c *extractCommand) Validate() error {
	switch {
	case c.Width < 0:
		return errors.New("--width must be at least 0")
	case c.Flank < 0:
		return errors.New("--flank must be at least 0")
	case c.List != "" && len(c.Regions) > 0:
		return errors.New("give regions either as arguments or with --regions")
	}
	return nil
}

func (c *extractCommand) run(ctx context.Context, x *index.Index, std streams) error {
	out := bufio.NewWriterSize(std.out, outputBuffer)
	e := &extractor{ctx: ctx, x: x, out: report.NewFASTA(out, c.Width)}
	if x.Info().Alphabet == "bytes" {
		e.out = report.NewRaw(out)
	}
	var err error
	if c.List != "" {
		err = c.listed(e, std)
	} else if len(c.Regions) > 0 {
		err = c.regions(e, std)
	} else {
		err = c.records(e)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

func (c *extractCommand) records(e *extractor) error {
	if c.Genome == "" {
		// This may be the only copy left, and the checksums cost less than the printing.
		if err := e.x.Verify(e.ctx); err != nil {
			return err
		}
	}
	found := c.Genome == ""
	for record := range e.x.Info().Records {
		r, err := e.x.Record(record)
		if err != nil {
			return err
		} else if c.Genome != "" && r.Genome != c.Genome {
			continue
		}
		found = true
		header, err := e.x.Header(record)
		if err != nil {
			return err
		}
		if err := e.write(header, index.Region{Record: record, End: r.Length}); err != nil {
			return err
		}
	}
	if !found {
		return fmt.Errorf("%s: no genome is named %q; sxquery info --records lists them", c.Index, c.Genome)
	}
	return nil
}

// regions prints nothing unless all regions are right.
func (c *extractCommand) regions(e *extractor, std streams) error {
	resolved := make([][]index.NamedRegion, len(c.Regions))
	for i, text := range c.Regions {
		var err error
		resolved[i], err = e.x.LookupAll(text, c.Genome)
		if errors.Is(err, index.ErrNotFound) {
			return fmt.Errorf("%s: %w; %s", c.Index, err, regionRemedy(e.x, text))
		} else if err != nil {
			return fmt.Errorf("%s: %w", c.Index, err)
		}
	}
	for i, text := range c.Regions {
		if n := len(resolved[i]); n > 1 {
			std.warn(fmt.Sprintf("region %q: the genome has %d records of that name; all are printed", text, n))
		}
		for _, r := range resolved[i] {
			if r.Clipped {
				std.warn(fmt.Sprintf("region %q: the record ends at %d", text, r.End))
			}
			header, err := text, error(nil)
			if c.Flank > 0 {
				header, r.Region, err = c.flanked(e.x, r.Region)
			}
			if err == nil {
				err = e.write(header, r.Region)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

type extractor struct {
	ctx context.Context
	x   *index.Index
	out *report.Sequences
}

func (e *extractor) write(header string, r index.Region) error {
	e.out.Begin([]byte(header))
	if err := e.x.Extract(e.ctx, e.out, r); err != nil {
		return err
	}
	return e.out.End()
}
