package file

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Check tells, before any work is done, whether Write would refuse these paths:
// one that is an input or part of one (the .dbf of a shapefile, say) under any
// name, one given twice, a folder, or a place that cannot be written.
func Check(inputs []string, paths ...string) error {
	targets, err := resolveAll(inputs, paths)
	if err != nil {
		return err
	}
	for _, t := range targets {
		if t.stream {
			continue
		}
		folder := filepath.Dir(t.path)
		for !exists(folder) && folder != filepath.Dir(folder) {
			folder = filepath.Dir(folder)
		}
		probe, err := os.OpenFile(scratchName(folder), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err == nil {
			err = errors.Join(probe.Close(), os.Remove(probe.Name()))
		}
		if err != nil {
			return writeError(t.name, err)
		}
	}
	return nil
}

// A target is where an output really goes.
type target struct {
	name   string      // as the user gave it
	path   string      // absolute, with links followed
	old    fs.FileInfo // what is there now, or nil
	stream bool        // written directly rather than replaced
}

func resolveAll(inputs, paths []string) ([]target, error) {
	var targets []target
	for _, path := range paths {
		t, err := resolve(path)
		if err != nil {
			return nil, writeError(path, err)
		}
		for _, input := range inputs {
			if t.touches(input) {
				return nil, fmt.Errorf("cannot write %s: it would replace the input %s or a part of it; choose another name", path, input)
			}
		}
		if !t.stream && slices.ContainsFunc(targets, func(other target) bool { return other.path == t.path }) {
			return nil, fmt.Errorf("cannot write %s: two outputs have that name", path)
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func resolve(name string) (target, error) {
	t := target{name: name}
	info, err := os.Stat(name)
	if err == nil {
		t.old = info
	}
	// These may lead to a plain file, but it is the shell's, and already open.
	descriptor := standardStream(name) != nil || strings.HasPrefix(name, "/dev/fd/") || strings.HasPrefix(name, "/proc/self/fd/")
	switch {
	case descriptor || err == nil && !info.IsDir() && !info.Mode().IsRegular():
		t.stream = true
		return t, nil
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return t, err
	case name == "":
		return t, errors.New("the name is empty")
	case err == nil && info.IsDir():
		return t, errors.New("it is a folder")
	case err == nil && info.Mode().Perm()&0o200 == 0:
		return t, errors.New("it is read-only")
	}
	t.path = followLinks(name)
	if hasSuffix(name, ".gpkg") && t.isDatabase() {
		return t, nil // it may be changed in place; if not, Write checks before the swap
	}
	return t, t.checkUnused()
}

func standardStream(name string) *os.File {
	switch name {
	case "/dev/stdout", "/dev/fd/1":
		return os.Stdout
	case "/dev/stderr", "/dev/fd/2":
		return os.Stderr
	}
	return nil
}

// followLinks returns the absolute path of a file, which need not exist, with
// every link followed.
func followLinks(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		if filepath.IsAbs(real) {
			return real
		}
		here, _ := os.Getwd()
		if realHere, err := filepath.EvalSymlinks(here); err == nil {
			here = realHere
		}
		if absolute, err := filepath.Abs(real); err == nil && (filepath.VolumeName(real) != "" || os.IsPathSeparator(real[0])) {
			return absolute // on Windows, relative to a drive
		}
		return filepath.Join(here, real)
	}
	folder, base := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
	if base == "" || base == "." && folder == "" {
		return path
	}
	if folder == "" {
		folder = "."
	}
	folder = followLinks(folder)
	if link, err := os.Readlink(path); err == nil { // it leads to a file that is yet to be made
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			if !filepath.IsAbs(link) {
				link = filepath.Join(folder, link)
			}
			return link
		}
	}
	return filepath.Join(folder, base)
}

// sidecars are the suffixes of the files that are read as one with another.
var sidecars = []string{".shp", ".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".csvt"}

// touches reports whether writing t would change what is read from input.
func (t target) touches(input string) bool {
	info, err := os.Stat(input)
	switch {
	case err != nil:
		return false
	case t.stream:
		return t.old != nil && info.Mode().IsRegular() && os.SameFile(info, t.old)
	case info.IsDir():
		return t.old != nil && sameFile(input, filepath.Dir(t.path))
	case sameFile(input, t.path):
		return true
	}
	for _, in := range []string{input, followLinks(input)} {
		for _, out := range []string{t.name, t.path} {
			if sameFile(filepath.Dir(in), filepath.Dir(out)) && isSidecar(filepath.Base(out), filepath.Base(in)) {
				return true
			}
		}
	}
	return false
}

func isSidecar(name, of string) bool {
	name, of = strings.ToLower(name), strings.ToLower(of)
	if rest, ok := strings.CutPrefix(name, of); ok && (rest == "-wal" || rest == "-shm" || rest == "-journal") {
		return true
	}
	return stem(name) == stem(of) && slices.Contains(sidecars, filepath.Ext(name))
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func sameFile(a, b string) bool {
	first, err1 := os.Stat(a)
	second, err2 := os.Stat(b)
	return err1 == nil && err2 == nil && os.SameFile(first, second)
}
