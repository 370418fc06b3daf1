package shapefile

import (
	"archive/zip"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

// GDAL leaves these undecoded unless it is told.
var encodingsForGDAL = map[string]string{"latin1.shp": "ISO-8859-1", "codepage.shp": "CP1250"}

func TestPublicShapefilesReadAsInGDAL(t *testing.T) {
	compared := 0
	var walk func(fsys fs.FS, root string)
	walk = func(fsys fs.FS, root string) {
		err := fs.WalkDir(fsys, ".", func(name string, _ fs.DirEntry, err error) error {
			switch path.Ext(name) {
			case ".zip":
				archive, err := zip.OpenReader(filepath.Join(root, name))
				if err != nil {
					return err
				}
				defer archive.Close()
				walk(archive, "")
			case ".shp":
				compared++
				t.Run(name, func(t *testing.T) { compareWithGDAL(t, fsys, name) })
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, folder := range []string{"formats", "real"} {
		root := geotest.Data(t, folder)
		walk(os.DirFS(root), root)
	}
	if compared < 40 {
		t.Errorf("only %d shapefiles were found", compared)
	}
}

func compareWithGDAL(t *testing.T, fsys fs.FS, name string) {
	layer, err := Read(background, name, fsys, name, geo.ReadOptions{Planar: true})
	if err != nil {
		t.Fatal(err)
	}
	// GDAL gets a copy, as it writes a missing index.
	dir := t.TempDir()
	for suffix, source := range findFiles(fsys, name).paths {
		data, err := fs.ReadFile(fsys, source)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, "copy"+suffix), data, 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	args := []string{"--config", "SHAPE_RESTORE_SHX", "YES", filepath.Join(dir, "copy.shp")}
	if encoding := encodingsForGDAL[path.Base(name)]; encoding != "" {
		args = append(args, "-oo", "ENCODING="+encoding)
	}
	geotest.SameAsGDAL(t, layer, args...)
}

func TestPublicTablesWithoutShapes(t *testing.T) {
	for name, c := range map[string]struct {
		rows int
		want string
	}{
		"mapshaper/shiftjis":         {1, `NAME="カタカナひらがな"`},
		"mapshaper/win1251":          {1, `NAME="РУССКИЙ"`},
		"mapshaper/duplicate_fields": {5, "_2="},
		"dbfread/people":             {3, `2 (1 2) NAME="Bob" BIRTHDATE="1980-11-12"`},
	} {
		var points [][]byte
		for range c.rows {
			points = append(points, point(1, 2))
		}
		f := shapes(points...)
		for _, suffix := range []string{".dbf", ".cpg"} {
			f[suffix], _ = os.ReadFile(geotest.Data(t, "formats/"+name+suffix))
		}
		if got := geotest.Rows(f.mustRead(t)); !strings.Contains(got, c.want) || strings.Contains(got, "Deleted") {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}
