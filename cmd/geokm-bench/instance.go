package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/geokm/geokm/kmeans"
	"github.com/geokm/geokm/projection"
)

// An instance is one input, the same for every solver.
type instance struct {
	name    string
	problem kmeans.Problem
	free    bool                // centres go anywhere
	places  []projection.LonLat // if set, plans are scored with geodesics in km
	floor   bool                // score with distances rounded down, as the published optima have them
	optimum float64
}

func (b *bench) readData(name string) ([]byte, error) {
	if b.data == "" {
		return nil, errors.New("this table needs the public data sets: name their folder with -data or GEOKM_DATA")
	}
	return os.ReadFile(filepath.Join(b.data, name))
}

// readRows returns the rows of a tab-separated file, each by its column names.
func (b *bench) readRows(name string) ([]map[string]string, error) {
	text, err := b.readData(name)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	var rows []map[string]string
	for _, line := range lines[1:] {
		header, cells := strings.Split(lines[0], "\t"), strings.Split(line, "\t")
		if len(cells) != len(header) {
			return nil, fmt.Errorf("%s: row %d has %d cells, not %d", name, len(rows)+1, len(cells), len(header))
		}
		row := map[string]string{}
		for i, cell := range cells {
			row[header[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// readPlane reads TSPLIB or a bare x,y CSV: every line that starts with a digit ends with a point.
func (b *bench) readPlane(name string) ([]float64, error) {
	text, err := b.readData(name)
	if err != nil {
		return nil, err
	}
	var points []float64
	for line := range strings.Lines(string(text)) {
		cells := strings.Fields(strings.ReplaceAll(line, ",", " "))
		if len(cells) < 2 || !strings.ContainsAny(cells[0][:1], "-0123456789") {
			continue
		}
		for _, cell := range cells[len(cells)-2:] {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			points = append(points, x)
		}
	}
	return points, nil
}

// medianInstances returns the p-median instances whose optima are proven.
func (b *bench) medianInstances() ([]instance, error) {
	rows, err := b.readRows("benchmarks/p-median-optima.tsv")
	if err != nil {
		return nil, err
	}
	var all []instance
	for _, row := range rows {
		points, readErr := b.readPlane("benchmarks/" + row["instance"] + ".tsp")
		k, countErr := strconv.Atoi(row["k"])
		optimum, optimumErr := strconv.ParseFloat(row["optimum"], 64)
		if err := errors.Join(readErr, countErr, optimumErr); err != nil {
			return nil, err
		}
		all = append(all, instance{
			name: row["instance"] + " k=" + row["k"], floor: true, optimum: optimum,
			problem: kmeans.Problem{Dim: 2, Points: points, Power: 1, K: k},
		})
	}
	return all, nil
}

// meansInstance is plain k-means on points in a plane.
func meansInstance(name string, points []float64, k int) instance {
	return instance{name: fmt.Sprintf("%s k=%d", name, k), free: true, problem: kmeans.Problem{Dim: 2, Points: points, Power: 2, K: k}}
}

// readMeans reads a point set for k-means. The peers know no geodesics, so GeoJSON is projected for all.
func (b *bench) readMeans(name string) ([]float64, error) {
	if !strings.HasSuffix(name, ".geojson") {
		return b.readPlane(name)
	}
	places, _, err := b.readPlaces(name)
	if err != nil {
		return nil, err
	}
	return kilometres(projection.Fit(places, nil, 1), places), nil
}

// readPlaces reads GeoJSON points and their numeric fields.
func (b *bench) readPlaces(name string) ([]projection.LonLat, map[string][]float64, error) {
	text, err := b.readData(name)
	if err != nil {
		return nil, nil, err
	}
	var file struct {
		Features []struct {
			Geometry   struct{ Coordinates projection.LonLat }
			Properties map[string]any
		}
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	var places []projection.LonLat
	fields := map[string][]float64{}
	for _, f := range file.Features {
		places = append(places, f.Geometry.Coordinates)
		for field, value := range f.Properties {
			if x, ok := value.(float64); ok {
				fields[field] = append(fields[field], x)
			}
		}
	}
	return places, fields, nil
}

func kilometres(space *projection.Space, places []projection.LonLat) []float64 {
	coords := make([]float64, len(places)*space.Dim())
	for i, p := range places {
		space.Forward(p, coords[i*space.Dim():(i+1)*space.Dim()])
	}
	for i := range coords {
		coords[i] /= 1000
	}
	return coords
}

// jobInstance builds a real job from its file and its site-select options.
func (b *bench) jobInstance(file, options string) (instance, error) {
	flags := flag.NewFlagSet(file, flag.ContinueOnError)
	flags.SetOutput(b.log)
	weights, demand := flags.String("weights", "", ""), flags.String("demand", "", "")
	k, power, rate := flags.Int("k", 0, ""), flags.Float64("power", 2, ""), flags.Float64("rate", 1, "")
	places, fields, err := b.readPlaces("jobs/" + file)
	if err := errors.Join(err, flags.Parse(strings.Fields(options))); err != nil {
		return instance{}, err
	}
	for _, field := range []string{*weights, *demand} {
		if field != "" && len(fields[field]) != len(places) {
			return instance{}, fmt.Errorf("%s: not every row has a number in %q", file, field)
		}
	}
	rated := make([]float64, len(places))
	for i := range rated {
		rated[i] = *rate
		if *demand != "" {
			rated[i] *= fields[*demand][i]
		}
	}
	longest := 0.0
	for i, p := range places {
		for _, q := range places[:i] {
			longest = max(longest, projection.Distance(p, q))
		}
	}
	space := projection.Fit(places, rated, 0.001)
	return instance{
		name: strings.TrimSuffix(file, ".geojson") + " " + options, places: places,
		problem: kmeans.Problem{
			Dim: space.Dim(), Points: kilometres(space, places), Demand: rated, Opening: fields[*weights],
			Power: *power, K: *k, Radius: space.Radius() / 1000, Distortion: space.Distortion(longest),
		},
	}, nil
}
