package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

// slurmScript runs a script of the profile with only stand-ins for Slurm's commands on PATH.
func slurmScript(t *testing.T, mocks map[string]string, script string, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	for name, body := range mocks {
		if body == "" {
			continue
		}
		if err := os.Chmod(writeFile(t, dir, name, "#!/bin/sh\n"+body+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	cmd := command(t, testenv.Tool(t, "sh"), append([]string{filepath.Join(root, "workflow/slurm", script)}, args...)...)
	cmd.Env = []string{"PATH=" + dir}
	return runCmd(t, cmd).ok(t)
}

func TestSlurmStatusScript(t *testing.T) {
	const (
		forgotten = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1"
		warning   = "echo 'squeue: warning: the configuration is old' >&2; "
	)
	for _, c := range []struct{ squeue, sacct, want string }{
		{"echo PENDING", "exit 1", "running"},
		{"echo COMPLETING", "exit 1", "running"},
		{"echo COMPLETED", "exit 1", "success"},
		{"echo TIMEOUT", "exit 1", "failed"},
		{`[ "$SLURM_CLUSTERS $4" = "far --jobs=7" ] && echo "CLUSTER: far" && echo COMPLETED`, "exit 1", "success"},
		{warning + "echo FAILED", "exit 1", "failed"},
		{warning + "echo COMPLETED; " + warning + ":", "exit 1", "success"},
		{warning + ":", "echo COMPLETED", "success"},
		{"echo 'Unable to contact slurm controller' >&2; exit 1", "exit 1", "running"},
		{forgotten, warning + "echo COMPLETED", "success"},
		{forgotten, "echo CANCELLED by 0", "failed"},
		{forgotten, "echo 'sacct: error: Problem talking to the database: Connection refused' >&2; exit 1", "running"},
		{forgotten, "echo 'Slurm accounting storage is disabled' >&2; exit 1", "failed"},
		{forgotten, ":", "failed"},
		{forgotten, "", "failed"},
	} {
		if got := slurmScript(t, map[string]string{"squeue": c.squeue, "sacct": c.sacct}, "status.sh", "7;far"); got != c.want+"\n" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestSlurmCancelScript(t *testing.T) {
	got := slurmScript(t, map[string]string{"scancel": `echo "$* on $SLURM_CLUSTERS"`}, "cancel.sh", "6;far", "7;far", "8")
	if want := "6 7 on far\n8 on \n"; got != want {
		t.Errorf("scancel got %q, want %q", got, want)
	}
}
