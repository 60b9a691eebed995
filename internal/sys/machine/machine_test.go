package machine

import (
	"testing"
	"testing/fstest"
)

func TestLinuxMemoryIsTheLeastLimit(t *testing.T) {
	const groups, mount = "proc/self/cgroup", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int
	}{
		"no groups": {nil, 8 << 20},
		"no limit":  {map[string]string{groups: "0::/a\n", mount + "a/memory.max": "max\n"}, 8 << 20},
		"container": {map[string]string{groups: "0::/\n", mount + "memory.max": "5000\n"}, 5000},
		"soft":      {map[string]string{groups: "0::/a\n", mount + "a/memory.max": "5000\n", mount + "a/memory.high": "4000\n"}, 4000},
		"ancestor": {map[string]string{
			groups: "0::/job/step/task\n", mount + "job/memory.max": "3000\n", mount + "job/step/task/memory.max": "7000\n",
		}, 3000},
		"version 1": {map[string]string{
			groups:                                   "5:cpu:/b\n4:memory:/a\n",
			mount + "memory/memory.limit_in_bytes":   "9223372036854771712\n",
			mount + "memory/a/memory.limit_in_bytes": "2000\n",
			mount + "memory/b/memory.limit_in_bytes": "1000\n",
		}, 2000},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:    8192 kB\nMemFree:  1 kB\n")}}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := linuxMemory(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
