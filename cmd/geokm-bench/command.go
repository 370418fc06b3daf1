package main

import (
	"encoding/json"
	"errors"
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
	total, cpu                 series // seconds, from start to exit
	read, search, bound, write series // seconds, by its summary
	peak                       series // bytes
	values, gaps               series // of what comes first in the plan
	costs                      series
	points, sites              int
}

// runCommand runs geokm with seeds 1 to runs. Tables that ask for the same runs share them.
func (b *bench) runCommand(runs int, args ...string) (commandRun, error) {
	return b.runProgram(&b.current, runs, args...)
}

// runProgram runs a program in the data's folder, and throws its stdout away.
func (b *bench) runProgram(p *program, runs int, args ...string) (commandRun, error) {
	key := fmt.Sprint(p.commit, args)
	r := b.commands[key]
	if b.peersOnly {
		return r, nil
	}
	if err := b.build(p); err != nil {
		return r, err
	}
	summaryPath := filepath.Join(b.scratch, "summary.json")
	for seed := len(r.total) + 1; seed <= runs; seed++ {
		command := exec.CommandContext(b.ctx, p.path, args...)
		command.Args = append(command.Args, "--quiet", "--seed", strconv.Itoa(seed), "--summary", summaryPath)
		command.Dir = b.data
		took, peak, err := watch(command)
		if err != nil {
			return r, err
		}
		if err := r.addSummary(summaryPath); err != nil {
			return r, err
		}
		r.total.add(took)
		r.cpu.add((command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds())
		r.peak.add(peak)
	}
	b.commands[key] = r
	return r, nil
}

func (r *commandRun) addSummary(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var summary struct {
		Points, Sites, Skipped int
		Cost                   struct{ Total float64 }
		Gap                    *float64
		Objective              *struct { // the release has none
			Value float64
			Gap   *float64
		}
		Seconds struct{ Read, Search, Bound, Write float64 }
	}
	if err := json.Unmarshal(text, &summary); err != nil {
		return err
	}
	if summary.Skipped > 0 {
		return errors.New("geokm skipped rows of its input")
	}
	value, gap := summary.Cost.Total, summary.Gap
	if summary.Objective != nil {
		value, gap = summary.Objective.Value, summary.Objective.Gap
	}
	r.points, r.sites = summary.Points, summary.Sites
	r.values.add(value)
	r.costs.add(summary.Cost.Total)
	if gap != nil {
		r.gaps.add(*gap)
	}
	r.read.add(summary.Seconds.Read)
	r.search.add(summary.Seconds.Search)
	r.bound.add(summary.Seconds.Bound)
	r.write.add(summary.Seconds.Write)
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
