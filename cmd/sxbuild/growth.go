package main

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/sxindex/sx/cmd/internal/plot"
	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// growthFormat returns the writer that a path's extension asks for, or nil.
func growthFormat(path string) func(io.Writer, []plot.Row) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".tsv":
		return plot.WriteTSV
	case ".svg":
		return plot.WriteSVG
	}
	return nil
}

// A growthFile is made before the build, so that a bad path costs no time.
type growthFile struct {
	*scratch.Draft
	path string
}

func newGrowthFile(ctx context.Context, path string) (*growthFile, error) {
	kind := scratch.Table("#genome\t")
	if strings.EqualFold(filepath.Ext(path), scratch.Plot().Extension) {
		kind = scratch.Plot()
	}
	draft, err := kind.NewDraft(ctx, path)
	return &growthFile{draft, path}, err
}

func (g *growthFile) write(steps []construct.Step) error {
	rows := make([]plot.Row, len(steps))
	for i, step := range steps {
		rows[i] = plot.Row(step)
	}
	out := bufio.NewWriter(g)
	if err := growthFormat(g.path)(out, rows); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return g.Commit()
}
