package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const mainPackage = "./cmd/geokm"

type target struct{ system, processor string }

func parseTargets(list string) (targets []target, err error) {
	for text := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		system, processor, ok := strings.Cut(text, "/")
		if !ok || system == "" || processor == "" {
			return nil, fmt.Errorf("-targets needs pairs such as linux/amd64, not %q", text)
		}
		targets = append(targets, target{system, processor})
	}
	return targets, nil
}

// String is the target in a file's name.
func (t target) String() string {
	return strings.Replace(t.system, "darwin", "macos", 1) + "-" + t.processor
}

// A build is a target's program, with the notices that must go wherever it goes.
type build struct {
	target           target
	program, notices file
}

// build compiles the program, unless ready is the path of one.
func (t target) build(version, ready string) (*build, error) {
	b := &build{t, file{name: "geokm", mode: 0o755}, file{name: "THIRD-PARTY-NOTICES.txt", mode: 0o644}}
	if t.system == "windows" {
		b.program.name += ".exe"
	}
	var err error
	if ready != "" {
		b.program.data, err = os.ReadFile(ready)
	} else {
		b.program.data, err = t.compile(version)
	}
	if err == nil {
		b.notices.data, err = t.notices()
	}
	if err != nil {
		return nil, fmt.Errorf("%v: %w", t, err)
	}
	return b, nil
}

func (t target) compile(version string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "geokm-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "program")
	if _, err := t.goTool("build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, mainPackage); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// goTool runs the go command for the target and returns what it printed.
func (t target) goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.processor)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
