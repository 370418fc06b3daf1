package file

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// An Output is a file to be written.
type Output struct {
	Path  string
	Write func(io.Writer) error // gets no buffer; it should write in large pieces
}

// Write writes all of the outputs or none, making folders as needed. Each is
// written beside its place and moved there when all are complete, so a failure
// leaves what was there before. Devices and pipes, such as /dev/stdout, are
// written directly, after the files are complete. It first does what Check does.
func Write(ctx context.Context, inputs []string, outputs ...Output) (err error) {
	paths := make([]string, len(outputs))
	for i, output := range outputs {
		paths[i] = output.Path
	}
	targets, err := resolveAll(inputs, paths)
	if err != nil {
		return err
	}
	var work transaction
	defer func() { work.end(err == nil) }()
	for _, streams := range []bool{false, true} {
		for i, t := range targets {
			if t.stream != streams {
				continue
			}
			if err := work.write(ctx, t, outputs[i].Write); err != nil {
				return writeError(t.name, err)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return work.commit()
}

// A transaction records what has been done on disk, so that it can be undone.
type transaction struct {
	folders []string // made, outermost first
	files   []*staged
}

type staged struct {
	target
	draft  string // the new content, until it is in place
	backup string // the old content, once it is out of the way
	// merge, unless nil, takes the draft into the old file, which is then never moved.
	merge func() error
}

// A draftWriter is what an Output gets for a plain file. Through it, one can ask for a merge.
type draftWriter struct {
	io.Writer
	file *staged
}

func (x *transaction) write(ctx context.Context, t target, content func(io.Writer) error) error {
	if standard := standardStream(t.name); standard != nil {
		return content(contextWriter{ctx, standard})
	}
	f, err := x.open(t)
	if err != nil {
		return err
	}
	var w io.Writer = contextWriter{ctx, f}
	if !t.stream {
		w = draftWriter{w, x.files[len(x.files)-1]}
	}
	err = content(w)
	if err == nil && !t.stream {
		err = f.Sync() // some file systems report a full disk only here
		if errors.Is(err, errors.ErrUnsupported) {
			err = nil
		}
	}
	if closing := f.Close(); err == nil {
		err = closing
	}
	return err
}

func (x *transaction) open(t target) (*os.File, error) {
	if t.stream {
		return os.OpenFile(t.name, os.O_WRONLY|os.O_APPEND, 0)
	}
	if err := x.makeFolder(filepath.Dir(t.path)); err != nil {
		return nil, err
	}
	mode := fs.FileMode(0o666)
	if t.old != nil {
		mode = t.old.Mode().Perm()
	}
	f, err := os.OpenFile(scratchName(filepath.Dir(t.path)), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	if t.old != nil {
		_ = f.Chmod(mode) // undoes the umask, where the file system has modes
	}
	x.files = append(x.files, &staged{target: t, draft: f.Name()})
	return f, nil
}

func scratchName(folder string) string {
	return filepath.Join(folder, ".geokm-"+rand.Text()[:12]+".tmp")
}

func (x *transaction) makeFolder(path string) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(path) == path {
		return err
	}
	if err := x.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	err := os.Mkdir(path, 0o777)
	if err == nil {
		x.folders = append(x.folders, path)
	} else if errors.Is(err, fs.ErrExist) {
		return nil // another run made it first
	}
	return err
}

// commit moves the drafts into place. A move can fail, as on Windows when the
// old file is open in QGIS, so old files are kept until the last one is done.
// A merge cannot be undone, so it comes after them.
func (x *transaction) commit() error {
	merges := slices.ContainsFunc(x.files, func(f *staged) bool { return f.merge != nil })
	for i, f := range x.files {
		if f.merge != nil {
			continue
		}
		if err := f.checkUnused(); err != nil {
			return writeError(f.name, err)
		}
		if f.old != nil && (merges || i < len(x.files)-1) {
			backup := scratchName(filepath.Dir(f.path))
			if err := os.Rename(f.path, backup); err != nil {
				return writeError(f.name, err)
			}
			f.backup = backup
		}
		if err := os.Rename(f.draft, f.path); err != nil {
			return writeError(f.name, err)
		}
		f.draft = ""
	}
	for _, f := range x.files {
		if f.merge == nil {
			continue
		}
		if err := f.merge(); err != nil {
			return writeError(f.name, err)
		}
	}
	return nil
}

// end tidies up after a commit, or undoes everything.
func (x *transaction) end(committed bool) {
	for _, f := range x.files {
		if f.draft != "" {
			_ = os.Remove(f.draft)
		}
		switch {
		case f.backup != "" && committed:
			_ = os.Remove(f.backup)
		case f.backup != "":
			_ = os.Rename(f.backup, f.path)
		case !committed && f.draft == "" && f.old == nil:
			_ = os.Remove(f.path)
		}
	}
	if !committed {
		for _, folder := range slices.Backward(x.folders) {
			_ = os.Remove(folder)
		}
	}
}

func writeError(name string, err error) error {
	return fmt.Errorf("cannot write %s: %w", name, cause(err))
}

// cause drops the system call and the path, perhaps of a scratch file, from an error.
func cause(err error) error {
	var path *fs.PathError
	var link *os.LinkError
	switch {
	case errors.As(err, &path):
		return path.Err
	case errors.As(err, &link):
		return link.Err
	}
	return err
}

type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c contextWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
