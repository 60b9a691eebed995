package e2e

import (
	"encoding/json"
	"io"
	"path/filepath"
	"testing"

	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

func TestSimulatedHap100FromAPipe(t *testing.T) {
	if testing.Short() {
		t.Skip("indexes 400 Mbp")
	}
	founder, err := sim.HumanFounder()
	if err != nil {
		testenv.Missing(t, err)
	}
	r, w := io.Pipe()
	defer func() { _ = r.Close() }()
	go func() { w.CloseWithError(sim.NewPopulation(founder, sim.HumanTheta, 1).WriteFASTA(w, 100)) }()
	index := filepath.Join(t.TempDir(), "hap100.sx")
	runIn(t, r, "sxbuild", "-q", "-o", index, "-").ok(t)

	type counts struct{ Records, Bases, Segments, Entries int }
	var got counts
	if err := json.Unmarshal([]byte(run(t, "sxquery", "info", "--json", index).ok(t)), &got); err != nil {
		t.Fatal(err)
	}
	if want := (counts{100, 399_992_300, 100, 2_452_609}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if size := len(readFile(t, index)); size > 16e6 {
		t.Errorf("the index has %d bytes, want at most 16 MB", size)
	}
}
