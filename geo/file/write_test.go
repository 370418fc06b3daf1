package file

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/geokm/geokm/geo/internal/geotest"
)

func output(path, content string, err error) Output {
	return Output{path, func(w io.Writer) error {
		_, writing := io.WriteString(w, content)
		return errors.Join(writing, err)
	}}
}

// wantFiles compares all that is in the current folder, hidden files included.
func wantFiles(t *testing.T, want string) {
	t.Helper()
	var found []string
	_ = filepath.WalkDir(".", func(path string, _ fs.DirEntry, _ error) error {
		content, _ := os.ReadFile(path)
		found = append(found, fmt.Sprintf("%s=%s", filepath.ToSlash(path), content))
		return nil
	})
	if got := strings.Join(found[1:], " "); got != want {
		t.Errorf("the folder has %s; want %s", got, want)
	}
}

func TestAllOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "a", "old")
	a, b := output("a", "1", nil), output("new/deep/b", "2", nil)

	full := &fs.PathError{Op: "write", Path: ".scratch", Err: syscall.ENOSPC}
	geotest.WantError(t, Write(ctx, nil, a, b, output("c", "half", full)), "cannot write c: no space left")
	wantFiles(t, "a=old")

	interrupted, cancel := context.WithCancel(ctx)
	if err := Write(interrupted, nil, a, b, Output{"c", func(io.Writer) error { cancel(); return nil }}); !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted: %v", err)
	}
	wantFiles(t, "a=old")

	// The last move fails, since a folder has taken its place.
	blocked := Output{"c", func(io.Writer) error { return os.Mkdir("c", 0o700) }}
	geotest.WantError(t, Write(ctx, nil, a, b, blocked), "cannot write c")
	wantFiles(t, "a=old c=")

	if err := errors.Join(Check(nil, a.Path, b.Path), Write(ctx, nil, a, b)); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, "a=1 c= new= new/deep= new/deep/b=2")
}

func TestInputsAreNeverReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	_ = os.Mkdir("plan", 0o700)
	inputs := []string{save(t, "Town.shp", "s"), save(t, "in.csv", "c"), "plan", "-"}
	save(t, "plan/sites.geojson", "g")
	absolute, _ := filepath.Abs("in.csv")
	refused := []string{"in.csv", absolute, "plan/../in.csv", "absent/../in.csv", "town.DBF", "in.prj", "plan/sites.geojson"}
	if os.Symlink("in.csv", "soft") == nil && os.Link("in.csv", "hard") == nil && os.Symlink(".", "here") == nil {
		refused = append(refused, "soft", "hard", "here/Town.prj")
	}
	for _, path := range refused {
		geotest.WantError(t, Check(inputs, path), path, "would replace the input")
		geotest.WantError(t, Write(ctx, inputs, output(path, "lost", nil)), "would replace the input")
	}
	if err := Check(inputs, "Town.geojson", "in.gpkg", "plan/new.json"); err != nil {
		t.Error(err)
	}
}

func TestPlacesThatCannotBeWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	_ = os.Chmod(save(t, "locked", ""), 0o400)
	save(t, "open.gpkg-wal", "edits")
	geotest.WantError(t, Check(nil, "a", "./a"), "two outputs")
	for path, phrase := range map[string]string{".": "folder", "locked": "read-only", "locked/a": "cannot write", "open.gpkg": "another program"} {
		geotest.WantError(t, Check(nil, path), phrase)
	}
	wantFiles(t, "locked= open.gpkg-wal=edits")
}

func TestLinksModesAndPipesSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links, modes and /dev/fd")
	}
	t.Chdir(t.TempDir())
	_ = os.Symlink(save(t, "private", "old"), "link")
	_ = os.Symlink("future", "dangling")
	r, w, _ := os.Pipe()
	defer r.Close()
	pipe := fmt.Sprintf("/dev/fd/%d", w.Fd())
	if err := Write(ctx, nil, output("link", "1", nil), output("dangling", "2", nil), output(pipe, "3", nil), output(os.DevNull, "4", nil)); err != nil {
		t.Fatal(err)
	}
	w.Close()
	wantFiles(t, "dangling=2 future=2 link=1 private=1")
	piped, _ := io.ReadAll(r)
	if info, _ := os.Stat("private"); info.Mode() != 0o600 || string(piped) != "3" {
		t.Errorf("mode %v, piped %q", info.Mode(), piped)
	}
}
