package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/projection"
)

// TestMain puts this binary on PATH as geokm, so all tests run the real program.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"geokm": main})
}

const (
	samples = "../../samples"
	cases   = "testdata/cases"
)

// TestScripts runs each script in a folder that holds the cases and samples/.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			if err := os.CopyFS(env.WorkDir, os.DirFS(cases)); err != nil {
				return err
			}
			return os.CopyFS(filepath.Join(env.WorkDir, "samples"), os.DirFS(samples))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is the script command "exits STATUS PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = -1
		if exit, ok := errors.AsType[*exec.ExitError](err); ok {
			got = exit.ExitCode()
		}
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

type outcome struct {
	stdout, stderr string
	status         int
}

func execute(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	cmd.Stderr = &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// program splits a command line at its spaces.
func program(dir, line string) *exec.Cmd {
	words := strings.Fields(line)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = dir
	return cmd
}

func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	done := execute(t, cmd)
	if done.status != 0 {
		t.Fatalf("%v: exit status %d\n%s", cmd.Args, done.status, done.stderr)
	}
	return done.stdout
}

// withSamples returns a new folder that holds a copy of samples/, as a clone does.
func withSamples(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "samples"), os.DirFS(samples)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func needProgram(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("GEOKM_STRICT") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

type writtenPlan struct {
	Summary  facility.Summary `json:"geokm"`
	Features []struct {
		Geometry   struct{ Coordinates json.RawMessage }
		Properties map[string]any
	}
}

func parsePlan(t *testing.T, text string) (plan writtenPlan) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &plan); err != nil {
		t.Fatalf("%v in %.200q", err, text)
	}
	return plan
}

func (p writtenPlan) sites(t *testing.T) (places []projection.LonLat) {
	t.Helper()
	for _, f := range p.Features {
		if f.Properties["role"] == "site" {
			places = append(places, projection.LonLat{})
			if err := json.Unmarshal(f.Geometry.Coordinates, &places[len(places)-1]); err != nil {
				t.Fatal(err)
			}
		}
	}
	return places
}

func (p writtenPlan) hasSiteNear(t *testing.T, place projection.LonLat, metres float64) bool {
	t.Helper()
	return slices.ContainsFunc(p.sites(t), func(site projection.LonLat) bool { return projection.Distance(site, place) <= metres })
}
