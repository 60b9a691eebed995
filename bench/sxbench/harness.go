package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A harness is one invocation: its tools, its work folder and what it has measured.
type harness struct {
	selection
	sx      *tool
	peers   []*tool
	scratch string // removed at the end
	results results
}

// An unavailable error says that a case has no data on this machine. It is named in the report, and is no failure.
type unavailable struct{ error }

func newHarness(s selection) (h *harness, err error) {
	if s.Threads < 1 || s.QueryBases < 1 {
		return nil, errors.New("--threads and --query-bases must be at least 1")
	}
	if s.Bin == "" {
		self, err := os.Executable()
		if err != nil {
			return nil, err
		}
		s.Bin = filepath.Dir(self)
	}
	h = &harness{selection: s, results: results{Machine: thisMachine()}}
	if h.sx, err = newSX("sx", s.Bin); err != nil {
		return nil, fmt.Errorf("%w: run 'make tools'", err)
	}
	if s.Other != "" {
		other, err := newOtherSX(s.Other)
		if err != nil {
			return nil, err
		}
		h.peers = append(h.peers, other)
	}
	for _, name := range s.Peers {
		peer, err := s.findPeer(name)
		if err != nil {
			h.skip(name, err)
		} else if peer != nil {
			h.peers = append(h.peers, peer)
		}
	}
	if err := os.MkdirAll(filepath.Join(s.Work, "results"), 0o777); err != nil {
		return nil, err
	}
	h.scratch, err = os.MkdirTemp(s.Work, "scratch")
	return h, err
}

func (h *harness) close() error { return os.RemoveAll(h.scratch) }

// tools lists sx first, since the others are checked against it.
func (h *harness) tools() []*tool { return append([]*tool{h.sx}, h.peers...) }

func (h *harness) skip(what string, why error) {
	log.Printf("skipped %s: %v", what, why)
	h.results.Skipped = append(h.results.Skipped, note{what, why.Error()})
}

func (h *harness) skipOrFail(id caseID, err error) error {
	if errors.As(err, new(unavailable)) {
		h.skip(id.String(), err)
		return nil
	}
	log.Printf("FAILED %s: %v", id, err)
	h.results.Cases = append(h.results.Cases, caseResult{caseID: id, Failure: err.Error()})
	return fmt.Errorf("%s: %w", id, err)
}

// run measures the selected cases. It saves after each, so that an interrupted run keeps what it has.
func (h *harness) run(runs int, budget time.Duration) error {
	path := filepath.Join(h.Work, "results", time.Now().UTC().Format("20060102-150405.000")+".json")
	var failures error
	if slices.Contains(h.Cases, "latency") {
		h.results.Latency, failures = measureLatencies()
	}
	for _, id := range h.plan() {
		if err := h.runCase(id, runs, budget); err != nil {
			failures = errors.Join(failures, h.skipOrFail(id, err))
		}
		if err := h.results.save(path); err != nil {
			return errors.Join(failures, err)
		}
	}
	return errors.Join(failures, h.results.save(path))
}

func (h *harness) runCase(id caseID, runs int, budget time.Duration) error {
	c, err := h.setUp(id)
	if err != nil {
		return err
	}
	if err := h.race(c, runs, budget); err != nil {
		return err
	}
	result := caseResult{caseID: id, Date: time.Now().UTC().Format(time.DateOnly), workload: c.workload}
	for _, who := range c.contenders {
		who.summarize()
		result.Entrants = append(result.Entrants, who.entrant)
		if len(who.Runs) > 0 {
			log.Printf("%s: %s: %s s, %s MB", id, who.Name, who.Wall.format(1), who.Peak.format(1e-6))
		}
	}
	h.results.Cases = append(h.results.Cases, result)
	return nil
}
