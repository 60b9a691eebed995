package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// maxPeerInput keeps the peers off the largest sets: at 10 bytes a base they would not fit in memory.
const maxPeerInput = 1_000_000_000

// setUp makes the data and indexes of a case, and lists its contenders.
func (h *harness) setUp(id caseID) (*contest, error) {
	s, err := h.set(id.Set)
	if err != nil {
		return nil, err
	}
	var tools []*tool
	for _, t := range h.tools() {
		limit := maxPeerInput
		if t.maxInput > 0 {
			limit = t.maxInput
		}
		switch {
		case !t.does(id.Kind):
		case t != h.sx && id.Kind != "read" && s.size > limit:
			h.skip(t.name+" in "+id.String(), fmt.Errorf("it is given at most %d MB", limit/1_000_000))
		default:
			tools = append(tools, t)
		}
	}
	c := new(contest)
	switch id.Kind {
	case "build":
		err = h.buildCase(c, s, tools)
	case "size":
		err = h.sizeCase(c, s, tools)
	case "mems", "find":
		err = h.searchCase(c, s, tools, id)
	case "read":
		err = h.readCase(c, s, tools)
	case "open":
		err = h.openCase(c, s)
	}
	return c, err
}

func (t *tool) does(kind string) bool {
	switch kind {
	case "build", "size":
		return t.build != nil
	case "mems":
		return t.mems != nil
	case "find":
		return t.find != nil
	}
	return t.name == "sx" || kind == "read" && t.name == "seqkit"
}

func (h *harness) buildCase(c *contest, s set, tools []*tool) error {
	probes, err := s.probes()
	if err != nil {
		return err
	}
	c.inputs = []string{s.fasta}
	dir := filepath.Join(h.scratch, "index")
	for _, t := range tools {
		who := c.add(t, t.name, t.build(s, dir, h.Threads)...)
		who.before = func() error { return t.clear(s, dir) }
		who.check = func() error {
			who.Verdict = "finds all probes"
			if t == h.sx {
				if err := h.describe(&c.workload, dir); err != nil {
					return err
				}
			}
			return h.probe(t, s, dir, probes)
		}
	}
	return nil
}

func (h *harness) probe(t *tool, s set, dir string, probes queries) error {
	var run search
	if t.find != nil {
		run = t.find(dir, probes)
	} else {
		run = t.mems(s, dir, probes, 1)
	}
	if _, err := h.execute(run.command); err != nil {
		return err
	}
	got, err := h.answersOf(run)
	if err != nil {
		return err
	}
	return foundWhole(got, probes)
}

// describe takes the counts of a set from sx's index of it.
func (h *harness) describe(w *workload, dir string) error {
	if _, err := h.execute(newCommand(filepath.Join(h.Bin, "sxquery"), "info", "--json", sxIndex(dir))); err != nil {
		return err
	}
	text, err := os.ReadFile(h.stdout())
	if err != nil {
		return err
	}
	var info struct{ Bases, Entries int }
	err = json.Unmarshal(text, &info)
	w.Bases, w.Entries = info.Bases, info.Entries
	return err
}

// sizeCase times nothing, so it can use indexes that were built long before.
func (h *harness) sizeCase(c *contest, s set, tools []*tool) error {
	probes, err := s.probes()
	if err != nil {
		return err
	}
	for _, t := range tools {
		dir, err := h.index(t, s)
		if err != nil {
			return err
		}
		if err := h.probe(t, s, dir, probes); err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		who := c.add(t, t.name)
		who.Verdict = "finds all probes"
		if who.IndexBytes, err = totalSize(t.indexPaths(dir)...); err != nil {
			return err
		}
	}
	return h.describe(&c.workload, filepath.Join(s.dir, h.sx.name))
}

func threaded(threads int) string { return fmt.Sprintf("sx, %d threads", threads) }

func (h *harness) searchCase(c *contest, s set, tools []*tool, id caseID) error {
	q, err := h.queries(s, id.Queries)
	if err != nil {
		return err
	}
	c.QueryCount, c.QueryBases, c.inputs = q.count, q.bases, []string{q.path}
	var ours answers
	enter := func(t *tool, name, dir string, run search) (err error) {
		who := c.add(t, name, run.command)
		if run.output != "" {
			who.before = func() error { return os.RemoveAll(run.output) }
		}
		who.check = func() error {
			got, err := h.answersOf(run)
			switch {
			case err != nil:
			case id.Kind == "find":
				c.Rows, who.Verdict, err = q.count, "each place spells its pattern", checkPlaces(got, q, s, t)
			case ours == nil:
				ours, c.Rows = got, got.rows()
			default:
				who.Verdict, err = agree(ours, got, q.count, t.joinsRecords)
			}
			return err
		}
		c.inputs = append(c.inputs, t.indexPaths(dir)...)
		who.IndexBytes, err = totalSize(t.indexPaths(dir)...)
		return err
	}
	for _, t := range tools {
		dir, err := h.index(t, s)
		switch {
		case err != nil:
		case id.Kind == "find":
			err = enter(t, t.name, dir, t.find(dir, q))
		default:
			err = enter(t, t.name, dir, t.mems(s, dir, q, 1))
			if err == nil && t == h.sx && h.Threads > 1 {
				err = enter(t, threaded(h.Threads), dir, t.mems(s, dir, q, h.Threads))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func checkPlaces(got answers, q queries, s set, t *tool) error {
	if err := foundWhole(got, q); err != nil {
		return err
	}
	patterns, err := os.ReadFile(q.path)
	if err != nil {
		return err
	}
	path := s.fasta
	if t.needsJoined {
		if path, err = s.joined(); err != nil {
			return err
		}
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if t.needsJoined {
		return spelled(got, parseFASTA(patterns), sequences{"": {text}})
	}
	return spelled(got, parseFASTA(patterns), parseFASTA(text))
}

func (h *harness) readCase(c *contest, s set, tools []*tool) error {
	c.inputs = []string{s.fasta}
	var ours string
	c.add(h.sx, h.sx.name, newCommand(filepath.Join(h.Bin, "sxbench"), "count", s.fasta)).check = func() error {
		text, err := os.ReadFile(h.stdout())
		ours = "\t" + strings.Join(strings.Fields(string(text)), "\t") + "\t"
		return err
	}
	for _, t := range tools[1:] {
		who := c.add(t, t.name, newCommand(t.path, "stats", "-j", "1", "-T", s.fasta))
		who.Verdict = "same records and length"
		who.check = func() error { return h.printed(ours) }
	}
	return nil
}

func (h *harness) printed(want string) error {
	text, err := os.ReadFile(h.stdout())
	if err == nil && !strings.Contains(string(text), want) {
		return fmt.Errorf("printed %q, which lacks %q", text, want)
	}
	return err
}

const idle = "sx, --version"

// openCase sets one search against a start of the same program that does nothing.
func (h *harness) openCase(c *contest, s set) error {
	probes, err := s.probes()
	if err != nil {
		return err
	}
	text, err := os.ReadFile(probes.path)
	if err != nil {
		return err
	}
	dir, err := h.index(h.sx, s)
	if err != nil {
		return err
	}
	c.inputs = []string{sxIndex(dir)}
	sxquery, pattern := filepath.Join(h.Bin, "sxquery"), string(parseFASTA(text)["r0"][0])
	who := c.add(h.sx, h.sx.name, newCommand(sxquery, "find", sxIndex(dir), "-p", pattern))
	who.Verdict = "finds the pattern"
	who.check = func() error { return h.printed(fmt.Sprintf("%s\t0\t%d\t", pattern, probeLength)) }
	c.add(h.sx, idle, newCommand(sxquery, "--version")).check = func() error { return h.printed("sxquery") }
	who.IndexBytes, err = totalSize(sxIndex(dir))
	return err
}
