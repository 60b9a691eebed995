package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestReport(t *testing.T) {
	for _, c := range []struct {
		err    error
		status int
		line   string
	}{
		{nil, 0, ""},
		{ErrAnswered, 0, ""},
		{fmt.Errorf("row 7: %w", errClosedPipe), 0, ""},
		{errors.New("a\nb.fa: cut"), 1, "sx: a\\nb.fa: cut\n"},
		{Usagef("%d is too few", 0), 2, "sx: 0 is too few (see sx --help)\n"},
	} {
		var stderr bytes.Buffer
		if status := Report(&stderr, "sx", c.err); status != c.status || stderr.String() != c.line {
			t.Errorf("%v: status %d and %q, want %d and %q", c.err, status, &stderr, c.status, c.line)
		}
	}
}

func TestParse(t *testing.T) {
	type grammar struct {
		Find struct {
			Files   []string `arg:""`
			Pattern []string `short:"p" sep:"none"`
			Quiet   bool     `short:"q"`
		} `cmd:""`
	}
	for args, want := range map[string]string{
		"find a - -p -x":                         "{[a -] [-x] false}",
		"find a -p \xff b -qp y c -pz":           "{[a b c] [\xff y z] true}",
		"find -q a --pattern=p b --pattern -- c": "{[a b c] [p --] true}",
		"find a -- -q":                           "{[a -q] [] false}",
	} {
		var g grammar
		command, err := Parse(&g, "sx", "", strings.Split(args, " "), io.Discard)
		if got := fmt.Sprint(g.Find); got != want || command != "find" || err != nil {
			t.Errorf("%s: %s %s, %v; want %s", args, command, got, err, want)
		}
	}
	if _, err := Parse(&grammar{}, "sx", "", []string{"find", "a", "-p"}, io.Discard); err == nil {
		t.Error("a flag without its value is accepted")
	}
	for flag, want := range map[string]string{"--help": "Usage: sx find", "--version": "sx " + Version()} {
		var out bytes.Buffer
		if _, err := Parse(&grammar{}, "sx", "", []string{"find", flag}, &out); !errors.Is(err, ErrAnswered) || !strings.HasPrefix(out.String(), want) {
			t.Errorf("%s: %v, %q", flag, err, &out)
		}
	}
	var stderr bytes.Buffer
	_, err := Parse(&grammar{}, "sx", "", []string{"find", "a", "--nothing"}, io.Discard)
	if Report(&stderr, "sx", err) != 2 || !strings.HasSuffix(stderr.String(), "--nothing (see sx find --help)\n") {
		t.Errorf("an unknown flag gives %q", &stderr)
	}
}

func TestNumbersAreDecimal(t *testing.T) {
	var g struct {
		Length int `short:"l" default:"019"`
		Gap    *int
		Sizes  []int64
	}
	_, err := Parse(&g, "sx", "", []string{"--gap", "1.5k", "--sizes=031,-2M,+7"}, io.Discard)
	if err != nil || fmt.Sprint(g.Length, *g.Gap, g.Sizes) != "19 1500 [31 -2000000 7]" {
		t.Errorf("got %+v, %v", g, err)
	}
	for _, args := range [][]string{{"-l", "1.5"}, {"-l0x1f"}, {"--gap="}, {"-l"}} {
		if _, err := Parse(&g, "sx", "", args, io.Discard); Report(io.Discard, "sx", err) != exitUsage {
			t.Errorf("%v gives %v", args, err)
		}
	}
}

func TestProgressInALog(t *testing.T) {
	const warning = "sx: warning: odd\n"
	for quiet, want := range map[bool]string{
		true:  warning,
		false: warning + "sx: 30.0 kB of 90.0 kB, 1.0 kB/s, 1m0s left\nsx: 30.0 kB read, sorting\n",
	} {
		synctest.Test(t, func(t *testing.T) {
			var log bytes.Buffer
			p := NewProgress(&log, "sx", 90000, quiet)
			p.Warn("odd")
			p.Add(30000)
			time.Sleep(logPeriod + time.Second)
			p.Stage("sorting")
			time.Sleep(logPeriod)
			p.Close()
			time.Sleep(time.Hour)
			if log.String() != want {
				t.Errorf("log is %q, want %q", &log, want)
			}
		})
	}
}

func TestBytes(t *testing.T) {
	for n, want := range map[int64]string{999: "999 B", 1000: "1.0 kB", 999_999: "1.0 MB", 16_240_000_000: "16.2 GB"} {
		if got := Bytes(n); got != want {
			t.Errorf("Bytes(%d) = %s, want %s", n, got, want)
		}
	}
}

func TestTotalSize(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "a")
	if err := os.WriteFile(file, []byte("ACGT"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := TotalSize([]string{file, file}, nil); got != 8 {
		t.Errorf("two files of 4 bytes have %d", got)
	}
	if got := TotalSize([]string{file, "-"}, strings.NewReader("AC")); got != 0 {
		t.Errorf("a file and a stream have %d bytes, want unknown", got)
	}
}
