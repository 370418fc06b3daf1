package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// A commandRun holds the figures of the whole geokm program, one for each seed.
type commandRun struct {
	total, read, search, bound, write series // seconds
	peak                              series // bytes
	gaps                              series
}

// runCommand runs geokm on n synthetic points with seeds 1 to runs. Its stdout is thrown away.
func (b *bench) runCommand(n, runs int, args ...string) (commandRun, error) {
	key := fmt.Sprint(n, args)
	if r, ok := b.commands[key]; ok && len(r.total) >= runs || b.peersOnly {
		return r, nil
	}
	var r commandRun
	if err := b.buildProgram(); err != nil {
		return r, err
	}
	input, err := b.townFile(n)
	if err != nil {
		return r, err
	}
	summaryPath := filepath.Join(b.scratch, "summary.json")
	for seed := 1; seed <= runs; seed++ {
		command := exec.CommandContext(b.ctx, b.program, args...)
		command.Args = append(command.Args, "--quiet", "--seed", strconv.Itoa(seed), "--summary", summaryPath, input)
		took, peak, err := watch(command)
		if err != nil {
			return r, err
		}
		text, err := os.ReadFile(summaryPath)
		if err != nil {
			return r, err
		}
		var summary struct {
			Points  int
			Gap     *float64
			Seconds struct{ Read, Search, Bound, Write float64 }
		}
		if err := json.Unmarshal(text, &summary); err != nil {
			return r, err
		}
		if summary.Points != n {
			return r, fmt.Errorf("geokm read %d points of %d", summary.Points, n)
		}
		r.total.add(took)
		r.peak.add(peak)
		r.read.add(summary.Seconds.Read)
		r.search.add(summary.Seconds.Search)
		r.bound.add(summary.Seconds.Bound)
		r.write.add(summary.Seconds.Write)
		if summary.Gap != nil {
			r.gaps.add(*summary.Gap)
		}
	}
	b.commands[key] = r
	return r, nil
}

func (b *bench) buildProgram() error {
	if b.program != "" {
		return nil
	}
	program := filepath.Join(b.scratch, "geokm.exe") // the suffix harms no system, and Windows needs it
	if _, err := outputOf(exec.CommandContext(b.ctx, "go", "build", "-o", program, "github.com/geokm/geokm/cmd/geokm")); err != nil {
		return fmt.Errorf("building geokm (run in its clone, or give -geokm): %w", err)
	}
	b.program = program
	return nil
}

// watch runs a command and returns its seconds and its peak resident bytes, which are 0 off Linux.
// It polls the kernel's high-water mark, because a child's rusage starts from its parent's peak.
func watch(command *exec.Cmd) (took, peak float64, err error) {
	var stderr strings.Builder
	command.Stderr = &stderr
	start := time.Now()
	if err := command.Start(); err != nil {
		return 0, 0, err
	}
	status := fmt.Sprintf("/proc/%d/status", command.Process.Pid)
	done := make(chan error)
	go func() { done <- command.Wait() }()
	for tick := time.Tick(10 * time.Millisecond); ; {
		select {
		case <-tick:
			peak = max(peak, procBytes(status, "VmHWM"))
		case err := <-done:
			if err != nil {
				return 0, 0, fmt.Errorf("%s: %w: %s", strings.Join(command.Args, " "), err, lastLine(stderr.String()))
			}
			return time.Since(start).Seconds(), peak, nil
		}
	}
}
