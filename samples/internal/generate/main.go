// Command generate writes the synthetic city of samples/. Run it with
// "go generate ./samples/..."; the shapefile copy needs GDAL's ogr2ogr.
package main

//go:generate go run . ../..
//go:generate ogr2ogr -lco ENCODING=UTF-8 -lco RESIZE=YES -lco DBF_DATE_LAST_UPDATE=2026-01-01 ../../stores.shp ../../stores.geojson

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FOLDER")
	}
	for name, features := range layers() {
		text, err := encode(features)
		if err == nil {
			err = os.WriteFile(filepath.Join(os.Args[1], name), text, 0o644)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

func layers() map[string][]feature {
	return map[string][]feature{
		"stores.geojson":     stores(rand.New(rand.NewPCG(1, 1))),
		"candidates.geojson": candidates(rand.New(rand.NewPCG(1, 2))),
		"existing.geojson":   existing(),
		"boundary.geojson":   boundary(),
		"streets.geojson":    streets(),
	}
}

// encode writes a feature a line, so that a change shows as a small diff.
func encode(features []feature) ([]byte, error) {
	lines := make([][]byte, len(features))
	for i, f := range features {
		var err error
		if lines[i], err = json.Marshal(f); err != nil {
			return nil, err
		}
	}
	const head = `{"type":"FeatureCollection","description":"Synthetic data: an invented city.","features":[`
	return fmt.Appendf(nil, "%s\n%s\n]}\n", head, bytes.Join(lines, []byte(",\n"))), nil
}
