package main

import (
	"encoding/json"
	"math"
	"os"
	"slices"

	"github.com/paulmach/orb"
)

// topology is a quantised TopoJSON file.
type topology struct {
	Transform struct{ Scale, Translate [2]float64 }
	Arcs      []orb.LineString
	Objects   map[string]struct{ Geometries []geometry }
}

type geometry struct {
	Type       string
	Arcs       json.RawMessage
	Properties struct {
		Country string `json:"gu"`
	}
}

func readTopology(path string) (*topology, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t := &topology{}
	if err := json.Unmarshal(text, t); err != nil {
		return nil, err
	}
	for _, arc := range t.Arcs {
		var sum orb.Point
		for k, step := range arc {
			for axis := range sum {
				sum[axis] += step[axis]
				arc[k][axis] = sum[axis]*t.Transform.Scale[axis] + t.Transform.Translate[axis]
			}
		}
	}
	return t, nil
}

// rings returns the arcs of each of a geometry's rings; it has none unless it is a polygon.
func (g geometry) rings() [][]int {
	var polygon [][]int
	if g.Type == "Polygon" && json.Unmarshal(g.Arcs, &polygon) == nil {
		return polygon
	}
	var polygons [][][]int
	if g.Type == "MultiPolygon" && json.Unmarshal(g.Arcs, &polygons) == nil {
		return slices.Concat(polygons...)
	}
	return nil
}

// line joins arcs, letting longitudes run on past ±180. Arc ^i is arc i backwards.
func (t *topology) line(arcs ...int) (line orb.LineString) {
	for _, i := range arcs {
		arc := t.Arcs[max(i, ^i)].Clone()
		if i < 0 {
			arc.Reverse()
		}
		line = append(line, arc...)
	}
	for k := 1; k < len(line); k++ {
		line[k][0] += 360 * math.Round((line[k-1][0]-line[k][0])/360)
	}
	return slices.Compact(line)
}

func (t *topology) outlines(object string) (lines []orb.LineString) {
	for _, g := range t.Objects[object].Geometries {
		for _, ring := range g.rings() {
			lines = append(lines, t.line(ring...))
		}
	}
	return lines
}

// borders returns the arcs that two wanted geometries of one country share, or of any if they name none.
func (t *topology) borders(object string, wanted func(country string) bool) (lines []orb.LineString) {
	firstUser := map[int]geometry{}
	for _, g := range t.Objects[object].Geometries {
		arcs := slices.Concat(g.rings()...)
		for k, i := range arcs {
			arcs[k] = max(i, ^i)
		}
		slices.Sort(arcs)
		for _, i := range slices.Compact(arcs) {
			other, shared := firstUser[i]
			if shared && other.Properties == g.Properties && wanted(g.Properties.Country) {
				lines = append(lines, t.line(i))
			}
			firstUser[i] = g
		}
	}
	return lines
}
