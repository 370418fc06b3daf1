package main

import (
	"bufio"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
)

const syntheticAbout = "The points are synthetic: 200 Gaussian towns of uneven size and spread in a 300 km square, and 5% scattered."

// townPoints yields n clustered points, in km. The towns are the same for every n.
func townPoints(n int) iter.Seq2[float64, float64] {
	const side, scattered = 300, 0.05
	return func(yield func(x, y float64) bool) {
		rng := rand.New(rand.NewPCG(1, 2))
		var towns [200]struct{ x, y, spread float64 }
		for i := range towns {
			towns[i].x, towns[i].y, towns[i].spread = side*rng.Float64(), side*rng.Float64(), 2*math.Exp(rng.NormFloat64()/2)
		}
		for range n {
			x, y := side*rng.Float64(), side*rng.Float64()
			if rng.Float64() > scattered {
				u := rng.Float64()
				town := towns[int(u*u*float64(len(towns)))] // squaring makes a few towns large
				x, y = town.x+town.spread*rng.NormFloat64(), town.y+town.spread*rng.NormFloat64()
			}
			if !yield(x, y) {
				return
			}
		}
	}
}

// lonLat places km of the towns' square near 10° E, 48° N.
func lonLat(x, y float64) (lon, lat float64) {
	const kmPerDegreeEast, kmPerDegreeNorth = 72.6, 111.2
	return 10 + x/kmPerDegreeEast, 48 + y/kmPerDegreeNorth
}

// townFile writes townPoints as GeoJSON, once, and returns its path.
func (b *bench) townFile(n int) (string, error) {
	path := filepath.Join(b.scratch, fmt.Sprintf("towns-%d.geojson", n))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	fmt.Fprint(w, `{"type":"FeatureCollection","features":[`)
	row, separator := 0, "\n"
	for x, y := range townPoints(n) {
		row++
		lon, lat := lonLat(x, y)
		fmt.Fprintf(w, `%s{"type":"Feature","properties":{"name":"shop %d","cost":%d,"people":%d},`+
			`"geometry":{"type":"Point","coordinates":[%.6f,%.6f]}}`,
			separator, row, 1000+row%977, 1+row%53, lon, lat)
		separator = ",\n"
	}
	fmt.Fprint(w, "\n]}\n")
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return path, nil
}

// coastFile writes a ragged island among the towns of townFile, and returns its path.
func (b *bench) coastFile(vertices int) (string, error) {
	text := []byte(`{"type":"Polygon","coordinates":[[`)
	for i := range vertices + 1 {
		angle, radius := 2*math.Pi*float64(i%vertices)/float64(vertices), 130.0
		for waves := 5.0; waves < float64(vertices)/4; waves *= 3 {
			radius += 60 / waves * math.Sin(waves*angle+waves)
		}
		lon, lat := lonLat(150+radius*math.Cos(angle), 150+radius*math.Sin(angle))
		text = fmt.Appendf(text, "[%.7f,%.7f],", lon, lat)
	}
	path := filepath.Join(b.scratch, "coast.geojson")
	return path, os.WriteFile(path, append(text[:len(text)-1], "]]}"...), 0o644)
}
