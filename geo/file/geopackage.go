package file

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/geopackage"
)

const sqliteMagic = "SQLite format 3\x00"

// GeoPackage returns the output that puts the tables in the GeoPackage at path.
// If there is one already, [Write] changes it in place, as [geopackage.Merge] does:
// replaced names all the layers that an earlier result may have left in it.
func GeoPackage(ctx context.Context, path string, replaced []string, tables ...*geo.Table) Output {
	return Output{Path: path, Write: func(w io.Writer) error {
		if draft, ok := w.(draftWriter); ok && draft.file.isDatabase() {
			f := draft.file
			f.merge = func() error {
				if f.checkUnused() == nil && sameContent(f.path, f.draft) {
					return nil // so the same result stays the same bytes
				}
				return geopackage.Merge(ctx, f.path, f.draft, replaced)
			}
		}
		return geopackage.Write(ctx, w, tables...)
	}}
}

// CheckGeoPackage tells, before any work is done, whether the file at path would
// refuse a [GeoPackage] output with the layers named in written. Call [Check] too.
func CheckGeoPackage(ctx context.Context, path string, written, replaced []string) error {
	t, err := resolve(path)
	if err == nil && t.isDatabase() {
		err = geopackage.CheckMerge(ctx, t.path, written, replaced)
	}
	if err != nil {
		return writeError(path, err)
	}
	return nil
}

func (t target) isDatabase() bool {
	if t.stream || t.old == nil {
		return false
	}
	f, err := os.Open(t.path)
	if err != nil {
		return hasSuffix(t.name, ".gpkg") // what cannot be read must not be taken for worthless
	}
	defer f.Close()
	head := make([]byte, len(sqliteMagic))
	_, err = io.ReadFull(f, head)
	return err == nil && string(head) == sqliteMagic
}

// checkUnused refuses to swap a file that SQLite has open. Even an empty log
// would be filled later and applied to the new file, which corrupts it.
func (t target) checkUnused() error {
	for _, suffix := range []string{"-wal", "-shm", "-journal"} {
		if _, err := os.Stat(t.path + suffix); err == nil {
			return fmt.Errorf("another program has unsaved changes to it in %s; close it there, or choose another name", t.path+suffix)
		}
	}
	return nil
}

func sameContent(a, b string) bool {
	first, err1 := os.Stat(a)
	second, err2 := os.Stat(b)
	if err1 != nil || err2 != nil || first.Size() != second.Size() {
		return false
	}
	sum := digest(a)
	return sum != nil && bytes.Equal(sum, digest(b))
}

// digest returns nil if the file cannot be read.
func digest(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return nil
	}
	return hash.Sum(nil)
}
