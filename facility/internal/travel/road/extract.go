package road

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/facility/internal/travel/road/profile"
	"github.com/geokm/geokm/geo/osm"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

const osmCredit = "© OpenStreetMap contributors (ODbL)"

// ReadOSM reads an OpenStreetMap file. Its size serves to report progress, and is 0 if unknown.
func ReadOSM(ctx context.Context, name string, r io.Reader, size int64, s Settings) (*Network, error) {
	if err := s.complete(); err != nil {
		return nil, err
	}
	s.Progress(reading, 0)
	layer := message.Layer(name)
	switch {
	case s.Oneway != "":
		return nil, &OptionError{message.Errorf("--oneway is for a layer of lines; %v has its one-way streets in its tags", layer)}
	case s.Speed != "":
		return nil, &OptionError{message.Errorf("--speed is for a layer of lines; the speeds in %v follow from its tags and --travel", layer)}
	case s.Read.Planar:
		return nil, &OptionError{message.Errorf("%v is in longitude and latitude, so it cannot go with --planar", layer)}
	}
	query := osm.Query[profile.Way]{Way: profiles[s.Mode].Way, Node: profiles[s.Mode].Blocks, Threads: s.Threads}
	var reported float64
	query.Progress = func(bytes int64) {
		// The last tenth is for building the network.
		if done := 0.9 * float64(bytes) / float64(size); size > 0 && done > reported+0.01 {
			reported = done
			s.Progress(reading, done)
		}
	}
	extract, err := osm.Read(ctx, r, query)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, message.Errorf("cannot read %v: %w", layer, err)
	case extract.Missing > 0 && extract.Missing == len(extract.Points):
		return nil, message.Errorf("%v has roads but none of their nodes; export it with the nodes", layer)
	}

	n := &Network{Name: name, Credit: osmCredit, settings: s}
	lines, missing := linesOf(extract)
	if missing > 0 {
		n.Warnings.Add("%v lacks nodes of %s, so those are broken there; that is usual at the edge of an extract", layer, words.Count(missing, "road"))
	}
	return n.build(ctx, lines, false)
}

// linesOf cuts the ways at barriers and at missing nodes, and counts the open ones that lack any.
func linesOf(extract *osm.Extract[profile.Way]) (lines *network.Lines, incomplete int) {
	lines = &network.Lines{Points: extract.Points, Window: extract.Bounds, Path: make([]int32, 0, len(extract.Nodes))}
	isMissing := func(node int32) bool { return math.IsNaN(lines.Points[node][0]) }
	blocked := make([]bool, len(extract.Points))
	for _, node := range extract.Marked {
		blocked[node] = true
	}
	// Each side of a barrier ends at a copy of its node, and a closed line keeps them on the same land.
	besideBarrier := func(node int32) int32 {
		side := lines.AddPoint(lines.Points[node])
		lines.Add([]int32{node, side}, network.Kind{})
		return side
	}

	var run []int32
	for w, way := range extract.Kinds {
		nodes := extract.Nodes[extract.Starts[w]:extract.Starts[w+1]]
		if way.Open() && slices.ContainsFunc(nodes, isMissing) {
			incomplete++
		} else if way.Seconds > 0 {
			way.Kind = timed(way, lines, nodes)
		}
		run = run[:0]
		for _, node := range nodes {
			switch {
			case isMissing(node):
				lines.Add(run, way.Kind)
				run = run[:0]
			case blocked[node] && way.Open():
				if len(run) > 0 {
					lines.Add(append(run, besideBarrier(node)), way.Kind)
				}
				run = append(run[:0], besideBarrier(node))
			default:
				run = append(run, node)
			}
		}
		lines.Add(run, way.Kind)
	}
	return lines, incomplete
}

// timed gives a ferry the speed at which it keeps its timetable.
func timed(way profile.Way, lines *network.Lines, nodes []int32) network.Kind {
	length := 0.0
	for i := 1; i < len(nodes); i++ {
		length += lines.Distance(lines.Points[nodes[i-1]], lines.Points[nodes[i]])
	}
	speed := min(max(float32(length*kmhPerMetreASecond)/way.Seconds, profile.Slowest), profile.Fastest)
	if way.Forward > 0 {
		way.Forward = speed
	}
	if way.Backward > 0 {
		way.Backward = speed
	}
	return way.Kind
}
