package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"
)

// writeSetting prints what a reader needs to repeat the run.
func (b *bench) writeSetting(w io.Writer, args []string) {
	processor := procField("/proc/cpuinfo", "model name")
	if processor == "" {
		processor = "unknown processor"
	}
	words := []string{"geokm-bench"}
	for _, arg := range args {
		if strings.ContainsAny(arg, " |$*()") {
			arg = "'" + arg + "'"
		}
		words = append(words, arg)
	}
	versions := append([]string{runtime.Version()}, slices.Sorted(maps.Keys(b.versions))...)
	fmt.Fprintf(w, "## Setting\n\n- Command: `%s`\n", strings.Join(words, " "))
	fmt.Fprintf(w, "- Hardware: %s, %d cores, AVX2 %t, memory %s, %s/%s\n", processor, runtime.NumCPU(),
		cpu.X86.HasAVX2, mebibytes(procBytes("/proc/meminfo", "MemTotal")), runtime.GOOS, runtime.GOARCH)
	fmt.Fprintf(w, "- Versions: %s\n", strings.Join(versions, "; "))
	fmt.Fprintf(w, "- Unless a table says otherwise: default options, medians over seeds 1 to %d, wall-clock time on all cores.\n"+
		"  Where it does not time the whole command, start-up and reading are left out on both sides, and one scorer\n"+
		"  costs every plan from its sites.\n", b.seeds)
	fmt.Fprintln(w, "- geokm was tuned on all the public rows, and on synthetic inputs like these. None is held out.")
}

// procField returns one "name: value" of a file in Linux's /proc, or "" on other systems.
func procField(path, name string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func procBytes(path, name string) float64 {
	size, _ := strconv.ParseFloat(strings.TrimSuffix(procField(path, name), " kB"), 64)
	return size * 1024
}
