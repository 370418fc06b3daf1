package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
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

// scratchFile writes a file, once, and returns its path.
func (b *bench) scratchFile(name string, write func(io.Writer)) (string, error) {
	path := filepath.Join(b.scratch, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	write(w)
	// Without Sync, the disk would catch up during a timed run.
	if err := errors.Join(w.Flush(), file.Sync(), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return path, nil
}

// writeTowns writes each of townPoints by a format that takes its row, cost, people, longitude and latitude.
func writeTowns(w io.Writer, n int, format, separator string) {
	row := 0
	for x, y := range townPoints(n) {
		if row > 0 {
			fmt.Fprint(w, separator)
		}
		row++
		lon, lat := lonLat(x, y)
		fmt.Fprintf(w, format, row, 1000+row%977, 1+row%53, lon, lat)
	}
}

// townFile is townPoints as GeoJSON.
func (b *bench) townFile(n int) (string, error) {
	return b.scratchFile(fmt.Sprintf("towns-%d.geojson", n), func(w io.Writer) {
		fmt.Fprintln(w, `{"type":"FeatureCollection","features":[`)
		writeTowns(w, n, `{"type":"Feature","properties":{"name":"shop %d","cost":%d,"people":%d},`+
			`"geometry":{"type":"Point","coordinates":[%.6f,%.6f]}}`, ",\n")
		fmt.Fprint(w, "\n]}\n")
	})
}

// townTable is townPoints as CSV.
func (b *bench) townTable(n int) (string, error) {
	return b.scratchFile(fmt.Sprintf("towns-%d.csv", n), func(w io.Writer) {
		fmt.Fprintln(w, "name,cost,people,lon,lat")
		writeTowns(w, n, "shop %d,%d,%d,%.6f,%.6f\n", "")
	})
}

// A shape places a site, given two random numbers from 0 to 1.
type shape struct {
	name     string
	decimals int
	place    func(u, v float64) (lon, lat float64)
}

func diagonal(u, _ float64) (lon, lat float64) { return 10 + 2*u, 50 + 1.4*u }

// siteShapes starts with the one that the others are compared with. Rounding
// tilts the edges between sites on a diagonal, and so changes their areas' shape.
var siteShapes = []shape{
	{"scattered", 9, func(u, v float64) (float64, float64) { return 10 + 2*u, 50 + 2*v }},
	{"diagonal", 15, diagonal},
	{"diagonal to 9 decimals", 9, diagonal},
	{"diagonal to 6 decimals", 6, diagonal},
	{"parallel", 9, func(u, _ float64) (float64, float64) { return 10 + 2*u, 50 }},
	{"meridian", 9, func(u, _ float64) (float64, float64) { return 10, 50 + 2*u }},
}

// shapeFile is n random points of a shape, as CSV.
func (b *bench) shapeFile(s shape, n int) (string, error) {
	return b.scratchFile(fmt.Sprintf("%s-%d.csv", s.name, n), func(w io.Writer) {
		rng := rand.New(rand.NewPCG(uint64(n), 5))
		fmt.Fprintln(w, "lon,lat")
		for range n {
			lon, lat := s.place(rng.Float64(), rng.Float64())
			fmt.Fprintf(w, "%.*f,%.*f\n", s.decimals, lon, s.decimals, lat)
		}
	})
}

const block = 0.1 // km between the grid's streets

// gridFile is side² junctions as OSM XML. Every 20th street is a main road, and a tenth of the other ways are one-way.
func (b *bench) gridFile(side int) (string, error) {
	const blocksAWay = 20
	return b.scratchFile(fmt.Sprintf("grid-%d.osm", side), func(w io.Writer) {
		rng := rand.New(rand.NewPCG(1, 6))
		fmt.Fprintln(w, `<osm version="0.6">`)
		for node := range side * side {
			lon, lat := lonLat(block*(float64(node%side)+rng.Float64()/2), block*(float64(node/side)+rng.Float64()/2))
			fmt.Fprintf(w, "<node id=\"%d\" lat=\"%.7f\" lon=\"%.7f\"/>\n", node+1, lat, lon)
		}
		way := 0
		for _, stride := range []struct{ along, across int }{{1, side}, {side, 1}} {
			for street := range side {
				for first := 0; first < side-1; first += blocksAWay {
					way++
					fmt.Fprintf(w, `<way id="%d">`, way)
					for i := first; i <= min(first+blocksAWay, side-1); i++ {
						fmt.Fprintf(w, `<nd ref="%d"/>`, street*stride.across+i*stride.along+1)
					}
					tags := `<tag k="highway" v="residential"/>`
					if street%20 == 0 {
						tags = `<tag k="highway" v="primary"/>`
					} else if rng.IntN(10) == 0 {
						tags += `<tag k="oneway" v="yes"/>`
					}
					fmt.Fprintln(w, tags+"</way>")
				}
			}
		}
		fmt.Fprintln(w, "</osm>")
	})
}

// gridPoints is n points scattered over gridFile.
func (b *bench) gridPoints(side, n int) (string, error) {
	width := block * float64(side-1)
	place := func(u, v float64) (float64, float64) { return lonLat(width*u, width*v) }
	return b.shapeFile(shape{fmt.Sprint("grid-", side), 9, place}, n)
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
