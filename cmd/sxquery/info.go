package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
)

type infoCommand struct {
	indexArgument
	JSON    bool `xor:"form" name:"json" help:"Print one JSON object."`
	Records bool `xor:"form" help:"List the records instead: record length genome."`
}

func (*infoCommand) Help() string {
	return `Examples:

    sxquery info genomes.sx
    sxquery info genomes.sx --json | jq .chi
    sxquery info genomes.sx --records | cut -f3 | uniq`
}

func (c *infoCommand) run(_ context.Context, x *index.Index, std streams) error {
	if c.Records {
		if err := listRecords(std.out, x); err != nil {
			return err
		}
	}
	storage, err := x.Storage()
	switch {
	case err != nil, c.Records:
		return err
	case c.JSON:
		return describeInJSON(std.out, description{x.Info(), storage})
	}
	return describe(std.out, description{x.Info(), storage})
}

func listRecords(w io.Writer, x *index.Index) error {
	out := bufio.NewWriterSize(w, outputBuffer)
	for record := range x.Info().Records {
		r, err := x.Record(record)
		if err != nil {
			return err
		}
		row := append(report.AppendField(out.AvailableBuffer(), []byte(r.Name)), '\t')
		row = append(strconv.AppendInt(row, int64(r.Length), 10), '\t')
		row = append(report.AppendField(row, []byte(r.Genome)), '\n')
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Flush()
}

type description struct {
	index.Info
	index.Storage
}

// chi is nil for several parts: their entries overlap, so the sum is not χ. Nor has
// a sparse index all of them.
func chi(info description) *int {
	if info.Parts > 1 || info.Sparse {
		return nil
	}
	return new(info.Entries + info.Segments)
}

func describe(w io.Writer, info description) error {
	chiText := "*"
	if n := chi(info); n != nil {
		chiText = strconv.Itoa(*n)
	}
	text := fmt.Appendf(nil, "format\t%d\nalphabet\t%v\ngenomes\t%d\nrecords\t%d\nlength\t%d\nbases\t%d\n",
		info.Format, info.Alphabet, info.Genomes, info.Records, info.Length, info.Bases)
	text = fmt.Appendf(text, "segments\t%d\nentries\t%d\nchi\t%s\nparts\t%d\nfiles\t%d\nbytes\t%d\nsparse\t%t\nrouted\t%d\n",
		info.Segments, info.Entries, chiText, info.Parts, info.Files, info.Bytes, info.Sparse, info.Routed)
	for _, section := range info.Sections {
		text = fmt.Appendf(text, "sections.%s\t%d\n", section.Name, section.Bytes)
	}
	_, err := w.Write(text)
	return err
}

func describeInJSON(w io.Writer, info description) error {
	sections := map[string]int{}
	for _, section := range info.Sections {
		sections[section.Name] = section.Bytes
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(struct {
		Format   int            `json:"format"`
		Alphabet string         `json:"alphabet"`
		Genomes  int            `json:"genomes"`
		Records  int            `json:"records"`
		Length   int            `json:"length"`
		Bases    int            `json:"bases"`
		Segments int            `json:"segments"`
		Entries  int            `json:"entries"`
		Chi      *int           `json:"chi"`
		Parts    int            `json:"parts"`
		Files    int            `json:"files"`
		Bytes    int            `json:"bytes"`
		Sparse   bool           `json:"sparse"`
		Routed   int            `json:"routed"`
		Sections map[string]int `json:"sections"`
	}{
		info.Format, info.Alphabet, info.Genomes, info.Records, info.Length, info.Bases,
		info.Segments, info.Entries, chi(info), info.Parts, info.Files, info.Bytes, info.Sparse, info.Routed, sections,
	})
}

type checkCommand struct{ indexArgument }

func (*checkCommand) Help() string {
	return `Prints "INDEX: ok", or fails and names the damaged section. A search for a few queries verifies only the header, so check an index after copying it.

Examples:

    sxquery check genomes.sx`
}

func (c *checkCommand) run(ctx context.Context, x *index.Index, std streams) error {
	if err := x.Check(ctx); err != nil {
		return err
	}
	if warning := x.RouteWarning(); warning != "" {
		std.warn(warning)
	}
	_, err := fmt.Fprintf(std.out, "%s: ok\n", report.AppendField(nil, []byte(c.Index)))
	return err
}
