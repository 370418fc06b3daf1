package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const releaseCommit = "1dbe360"

// A program is a build of geokm.
type program struct {
	path   string // "" until it is built
	commit string // "" for the clone as it stands
}

// build builds a program that no flag named.
func (b *bench) build(p *program) error {
	if p.path != "" {
		return nil
	}
	path := filepath.Join(b.scratch, "geokm"+p.commit+".exe") // the suffix harms no system, and Windows needs it
	command := exec.CommandContext(b.ctx, "go", "build", "-o", path, "github.com/geokm/geokm/cmd/geokm")
	if p.commit != "" {
		command.Dir = filepath.Join(b.scratch, p.commit)
		if err := b.checkOut(p.commit, command.Dir); err != nil {
			return fmt.Errorf("getting commit %s (run in geokm's clone, or give -release): %w", p.commit, err)
		}
	}
	if _, err := outputOf(command); err != nil {
		return fmt.Errorf("building geokm (run in its clone, or give -geokm): %w", err)
	}
	p.path = path
	return nil
}

func (b *bench) checkOut(commit, folder string) error {
	top, err := outputOf(exec.CommandContext(b.ctx, "git", "rev-parse", "--show-toplevel"))
	if err != nil {
		return err
	}
	archive, err := outputOf(exec.CommandContext(b.ctx, "git", "-C", strings.TrimSpace(string(top)), "archive", "--format=zip", commit))
	if err != nil {
		return err
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	return os.CopyFS(folder, files)
}
