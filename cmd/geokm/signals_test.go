//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// longJob is a search that would go on far longer than any test waits.
const longJob = "geokm site-select -k 2000 --epsilon 1e-12 --layers sites -o plan.geojson -"

func scatteredPoints(n int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("lon,lat\n")
	for range n {
		text = fmt.Appendf(text, "%.5f,%.5f\n", 10+random.Float64(), 50+random.Float64())
	}
	return text
}

// signalled sends a signal to longJob some time after it has begun to read.
func signalled(t *testing.T, dir string, signal os.Signal, after time.Duration, endInput bool) (stderr string, status int) {
	t.Helper()
	cmd := program(dir, longJob)
	var messages bytes.Buffer
	cmd.Stderr = &messages
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	// This is more than a pipe holds, so geokm is listening for signals when it returns.
	if _, err := stdin.Write(scatteredPoints(40_000)); err != nil {
		t.Fatal(err)
	}
	if endInput {
		stdin.Close()
	}
	time.Sleep(after)
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // the status says it all
	return messages.String(), cmd.ProcessState.ExitCode()
}

func checkEmpty(t *testing.T, dir string) {
	t.Helper()
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestFirstInterruptWritesTheBestPlanSoFar(t *testing.T) {
	dir := t.TempDir()
	// On a busy machine the interrupt may come before the search, so try later ones.
	for wait := 300 * time.Millisecond; wait < time.Minute; wait *= 2 {
		stderr, status := signalled(t, dir, os.Interrupt, wait, true)
		if status != exitInterrupted {
			t.Fatalf("exit status %d: %s", status, stderr)
		}
		if text, err := os.ReadFile(filepath.Join(dir, "plan.geojson")); err == nil {
			plan := parsePlan(t, string(text))
			if plan.Summary.Stop != "interrupted" || len(plan.sites(t)) != 2000 || !strings.Contains(stderr, "by an interrupt") {
				t.Errorf("summary %+v\n%s", plan.Summary, stderr)
			}
			return
		}
		checkEmpty(t, dir)
	}
	t.Error("no plan was written")
}

func TestInterruptEndsAWaitForStdin(t *testing.T) {
	dir := t.TempDir()
	if stderr, status := signalled(t, dir, os.Interrupt, 0, false); status != exitInterrupted || stderr != "geokm: interrupted\n" {
		t.Errorf("exit status %d: %s", status, stderr)
	}
	checkEmpty(t, dir)
}

func TestTerminationWritesNothing(t *testing.T) {
	dir := t.TempDir()
	if stderr, status := signalled(t, dir, syscall.SIGTERM, 300*time.Millisecond, true); status != exitInterrupted {
		t.Errorf("exit status %d: %s", status, stderr)
	}
	checkEmpty(t, dir)
}

func TestClosedPipeEndsQuietlyAndLeavesNoFile(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	r.Close()
	dir := t.TempDir()
	cmd := exec.Command("geokm", "site-select", "-k", "2", "--summary", dir+"/summary.json", cases+"/town.geojson")
	cmd.Stdout = w
	if done := execute(t, cmd); done.status != exitFailed || done.stderr != "" {
		t.Errorf("%+v", done)
	}
	checkEmpty(t, dir)
}

func TestFullDiskIsAnError(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err) // Linux only
	}
	defer full.Close()
	for _, line := range []string{"site-select -k 2 town.geojson", "sweep --to 2 town.geojson", "inspect town.geojson", "completion bash"} {
		cmd := program(cases, "geokm "+line)
		cmd.Stdout = full
		if done := execute(t, cmd); done.status != exitFailed || !strings.Contains(done.stderr, "no space left") {
			t.Errorf("%s: %+v", line, done)
		}
	}
}
