package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const mainPackage = "./cmd/geokm"

type target struct{ system, processor string }

func buildRelease(dir, version string, targets []string) error {
	manual, err := collect(".", "LICENSE", "README.md", "docs/*.md", "docs/images/*", "samples/*.*")
	if err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, text := range targets {
		system, processor, ok := strings.Cut(text, "/")
		if !ok || system == "" || processor == "" {
			return fmt.Errorf("-targets needs pairs such as linux/amd64, not %q", text)
		}
		name, archive, err := target{system, processor}.archive(version, manual)
		if err != nil {
			return fmt.Errorf("%s: %w", text, err)
		}
		if err := publish(filepath.Join(dir, name), archive); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return publish(filepath.Join(dir, "SHA256SUMS"), sums.Bytes())
}

func (t target) archive(version string, manual []file) (name string, data []byte, err error) {
	program, err := t.compile(version)
	if err != nil {
		return "", nil, err
	}
	notices, err := t.notices()
	if err != nil {
		return "", nil, err
	}
	files := append([]file{program, {"THIRD-PARTY-NOTICES.txt", 0o644, notices}}, manual...)
	folder := fmt.Sprintf("geokm-%s-%s-%s", version, strings.Replace(t.system, "darwin", "macos", 1), t.processor)
	if t.system == "windows" {
		data, err = zipOf(folder, files)
		return folder + ".zip", data, err
	}
	data, err = tarballOf(folder, files)
	return folder + ".tar.gz", data, err
}

func (t target) compile(version string) (file, error) {
	scratch, err := os.MkdirTemp("", "geokm-release-")
	if err != nil {
		return file{}, err
	}
	defer os.RemoveAll(scratch)
	name := "geokm"
	if t.system == "windows" {
		name += ".exe"
	}
	path := filepath.Join(scratch, name)
	if _, err := t.goTool("build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, mainPackage); err != nil {
		return file{}, err
	}
	data, err := os.ReadFile(path)
	return file{name, 0o755, data}, err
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
