package projection

import (
	"archive/zip"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/projtest"
)

// collectPrj adds the distinct .prj texts in a folder or a zip, each with one place where it is found.
func collectPrj(t *testing.T, files fs.FS, found map[string]string) {
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		suffix := strings.ToLower(path.Ext(name))
		if err != nil || suffix != ".prj" && suffix != ".zip" || strings.Contains(name, "__MACOSX") {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if err != nil || suffix == ".prj" {
			found[string(content)] = name
			return err
		}
		archive, err := zip.NewReader(strings.NewReader(string(content)), int64(len(content)))
		if err == nil {
			collectPrj(t, archive, found)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestPublishedPrjFiles(t *testing.T) {
	data := os.Getenv("GEOKM_DATA")
	if data == "" {
		projtest.Missing(t, "GEOKM_DATA")
	}
	found := map[string]string{}
	collectPrj(t, os.DirFS(data), found)
	if len(found) == 0 {
		t.Fatalf("no .prj file in %s", data)
	}
	for text, name := range found {
		t.Run(name, func(t *testing.T) {
			crs := mustParse(t, text)
			if crs.Warnings() != nil {
				t.Errorf("warnings: %q", crs.Warnings())
			}
			if crs.Geographic() {
				coordinates := [][]float64{{-100, 40}}
				places := projtest.Filter(t, coordinates, "gdaltransform", "-s_srs", strings.TrimSpace(text), "-t_srs", "EPSG:4326")
				checkPlaces(t, crs.Name(), crs, coordinates, places, 7) // NAD27's accuracy, should PROJ have its grid file
				return
			}
			p, err := crs.ToLonLat(300000, 900000)
			if err != nil {
				t.Fatal(err)
			}
			checkProjection(t, reference{
				texts:      map[string]string{"as published": text},
				projString: describe(t, strings.TrimSpace(text)).projString,
				area:       datum.Area{West: p[0] - 2, South: p[1] - 2, East: p[0] + 2, North: p[1] + 2},
			})
		})
	}
}
