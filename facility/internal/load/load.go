// Package load is the first stage: it turns layers into checked points and sites.
package load

import (
	"context"
	"errors"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
	"github.com/geokm/geokm/internal/message"
)

// Spec says what to read. Most of its fields are those of facility.Options.
type Spec struct {
	Reader
	Input, Candidates, Existing, Sites, Boundary Source
	Roads, Matrix                                Source // read by the next stage

	FreeCentres bool // there are no candidates
	Closing     bool // the existing sites are the only candidates
	Limited     bool // loads are limited

	Demand, Weights, Fixed, Label string
	Key, SiteKey                  string
	Capacity, MinLoad, Load       string
	OpenCost                      float64
}

// Inputs is what was read.
type Inputs struct {
	Points     *Rows
	Candidates *Rows // Points itself by default; the given sites for assign; nil for free centres
	Existing   *Rows // nil without --existing, and when Closing
	Boundary   Boundary

	Planar, Closing, Limited bool

	Demand float64 // of all the points

	// For a site whose layer has no such field. Capacity is +Inf for no limit.
	OpenCost, Capacity, MinLoad float64
}

// Boundary is the polygons that the areas are clipped to, if there are any.
type Boundary struct {
	Name     message.Layer
	Polygons orb.MultiPolygon
}

// Read reads and checks every layer. If ctx ends, the error is the context's.
func Read(ctx context.Context, spec *Spec, warnings *message.Warnings) (*Inputs, error) {
	in := &Inputs{Planar: spec.Reading.Planar, Closing: spec.Closing, Limited: spec.Limited, OpenCost: spec.OpenCost}
	in.Capacity, in.MinLoad = numberOr(spec.Capacity, math.Inf(1)), numberOr(spec.MinLoad, 0)
	for _, read := range []func(context.Context, *Spec, *Inputs, *message.Warnings) error{readPoints, readCandidates, readExisting, readBoundary} {
		err := read(ctx, spec, in, warnings)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, err
		}
	}
	if err := nameSites(spec.Label, in); err != nil {
		return nil, err
	}
	warnOfInputs(spec, in, warnings)
	return in, nil
}

// sitesAtInput reports whether the input's points are the candidates too.
func (s *Spec) sitesAtInput() bool {
	return !s.FreeCentres && !s.Closing && !s.Sites.Given() && !s.Candidates.Given()
}

func readPoints(ctx context.Context, spec *Spec, in *Inputs, warnings *message.Warnings) error {
	layer, err := spec.Main(ctx, spec.Input)
	if err != nil {
		return err
	}
	columns := spec.pointColumns()
	if spec.sitesAtInput() {
		columns = append(columns, spec.candidateColumns(layer)...)
	}
	if in.Points, err = takeRows(layer, "assignment", columns, spec.Reading.SkipInvalid, warnings); err != nil {
		return err
	}
	for i := range in.Points.Points {
		in.Demand += in.Points.DemandOf(i)
	}
	if in.Demand == 0 {
		return message.Errorf("%v: field %v is 0 in every row, so there is no demand to serve", in.Points.Name(), message.Field(spec.Demand))
	}
	return nil
}

func readCandidates(ctx context.Context, spec *Spec, in *Inputs, warnings *message.Warnings) error {
	option, source := message.Option("candidates"), spec.Candidates
	switch {
	case spec.FreeCentres:
		return nil
	case spec.Closing:
		option, source = "existing", spec.Existing
	case spec.Sites.Given():
		option, source = "sites", spec.Sites
	case spec.sitesAtInput():
		in.Candidates = in.Points
		return nil
	}
	layer, err := spec.Further(ctx, source, "sites")
	if err != nil {
		return message.Errorf("%v: %w", option, err)
	}
	columns := spec.candidateColumns(layer)
	for _, column := range columns {
		if _, err := layer.Field(column.field); column.field != "" && err != nil && hasFields(in.Points.Layer, column.field) {
			return message.Errorf("%w\nwith %v, a site's own fields are read from that file, not from %v", err, option, in.Points.Name())
		}
	}
	in.Candidates, err = takeRows(layer, "site", columns, spec.Reading.SkipInvalid, warnings)
	if err == nil && spec.Closing {
		in.dropRepeats(in.Candidates, warnings)
	}
	return err
}

func readExisting(ctx context.Context, spec *Spec, in *Inputs, warnings *message.Warnings) error {
	if !spec.Existing.Given() || spec.Closing {
		return nil
	}
	layer, err := spec.Further(ctx, spec.Existing, "sites")
	if err != nil {
		return message.Errorf("--existing: %w", err)
	}
	if in.Existing, err = takeRows(layer, "site", spec.siteColumns(layer), spec.Reading.SkipInvalid, warnings); err != nil {
		return err
	}
	in.dropRepeats(in.Existing, warnings)
	return nil
}

func readBoundary(ctx context.Context, spec *Spec, in *Inputs, warnings *message.Warnings) error {
	if !spec.Boundary.Given() {
		return nil
	}
	layer, err := spec.Further(ctx, spec.Boundary, "areas")
	if err != nil {
		return message.Errorf("--boundary: %w", err)
	}
	addWarningsOf(layer, warnings)
	in.Boundary = Boundary{Name: message.Layer(layer.Name), Polygons: layer.Polygons}
	if len(layer.Polygons) == 0 {
		return message.Errorf("--boundary: %v has no polygons", in.Boundary.Name)
	}
	return in.Boundary.Explain(areas.CheckBoundary(layer.Polygons))
}

// Explain restates an error about one of the polygons in terms of the user's file.
func (b *Boundary) Explain(err error) error {
	if fault, ok := errors.AsType[*areas.BoundaryError](err); ok {
		return message.Errorf("--boundary: %v: polygon %d is not valid: %s\nrepair it with ogr2ogr -makevalid, or Fix geometries in QGIS",
			b.Name, fault.Polygon+1, fault.Reason)
	}
	return err
}
