package facility

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
)

// question is a request with its layers read and checked.
type question struct {
	*request
	inputs []string // the files that were read

	input      *rows
	candidates *rows // the input itself by default; for Assign the given sites; for Cluster nil
	existing   *rows // nil without --existing

	boundary     orb.MultiPolygon
	boundaryName string

	demand   float64 // of all the points
	space    space
	coords   []float64 // of the input's points, in space
	readTime time.Duration
	progress func(Progress)
}

// ask checks the options, reads every layer and projects the points.
func ask(ctx context.Context, command Command, o Options, progress func(Progress)) (*question, error) {
	start := time.Now()
	r, err := newRequest(command, o)
	if err != nil {
		return nil, err
	}
	q := &question{request: r, inputs: r.inputPaths(), progress: progress}
	if err := r.checkOutputs(q.inputs); err != nil {
		return nil, err
	}
	q.report(Progress{Stage: "read"})
	for _, read := range []func(context.Context) error{q.readPoints, q.readCandidates, q.readExisting, q.readBoundary} {
		err := read(ctx)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, err
		}
	}
	q.fitSpace()
	if err := q.checkMagnitudes(); err != nil {
		return nil, err
	}
	q.warnOfInputs()
	q.readTime = time.Since(start)
	return q, nil
}

func (q *question) report(p Progress) {
	if q.progress != nil {
		q.progress(p)
	}
}

// sitesAtInput reports whether the input's points are the candidates too.
func (q *question) sitesAtInput() bool {
	return q.command != Cluster && q.command != Assign && !q.Candidates.given()
}

func (q *question) readPoints(ctx context.Context) error {
	layer, err := q.readInput(ctx)
	if err != nil {
		return err
	}
	want := columns{demand: q.Demand}
	if q.sitesAtInput() {
		want.weights, want.fixed = q.Weights, q.Fixed
	}
	if q.input, err = q.takeRows(layer, "assignment", want); err != nil {
		return err
	}
	for i := range q.input.points {
		q.demand += q.demandOf(i)
	}
	if q.demand == 0 {
		return fmt.Errorf("%s: field %q is 0 in every row, so there is no demand to serve", layer.Name, q.Demand)
	}
	return nil
}

func (q *question) readCandidates(ctx context.Context) error {
	option, source := "candidates", q.Candidates
	switch {
	case q.command == Cluster:
		return nil
	case q.command == Assign:
		option, source = "sites", q.Sites
	case q.sitesAtInput():
		q.candidates = q.input
		return nil
	}
	layer, err := q.readFurther(ctx, source, "sites")
	if err != nil {
		return fmt.Errorf("--%s: %w", option, err)
	}
	for _, name := range []string{q.Weights, q.Fixed} {
		if _, err := layer.Field(name); name != "" && err != nil && hasFields(q.input.layer, name) {
			return fmt.Errorf("%w\nwith --%s, a site's own fields are read from that file, not from %s", err, option, q.input.layer.Name)
		}
	}
	q.candidates, err = q.takeRows(layer, "site", columns{weights: q.Weights, fixed: q.Fixed})
	return err
}

func (q *question) readExisting(ctx context.Context) error {
	if !q.Existing.given() {
		return nil
	}
	layer, err := q.readFurther(ctx, q.Existing, "sites")
	if err != nil {
		return fmt.Errorf("--existing: %w", err)
	}
	if q.existing, err = q.takeRows(layer, "site", columns{}); err != nil {
		return err
	}
	q.dropRepeats()
	return nil
}

func (q *question) readBoundary(ctx context.Context) error {
	if !q.Boundary.given() {
		return nil
	}
	layer, err := q.readFurther(ctx, q.Boundary, "areas")
	if err != nil {
		return fmt.Errorf("--boundary: %w", err)
	}
	q.warnings = append(q.warnings, layer.Warnings...)
	if q.boundary = layer.Polygons; len(q.boundary) == 0 {
		return fmt.Errorf("--boundary: %s has no polygons", layer.Name)
	}
	q.boundaryName = layer.Name
	return q.explainBoundary(areas.CheckBoundary(q.boundary))
}

func (q *question) explainBoundary(err error) error {
	if fault, ok := errors.AsType[*areas.BoundaryError](err); ok {
		return fmt.Errorf("--boundary: %s: polygon %d is not valid: %s\nrepair it with ogr2ogr -makevalid, or Fix geometries in QGIS",
			q.boundaryName, fault.Polygon+1, fault.Reason)
	}
	return err
}

func (q *question) demandOf(point int) float64 {
	if q.input.demand == nil {
		return 1
	}
	return q.input.demand[point]
}

func (q *question) openingOf(candidate int) float64 {
	if q.candidates.opening == nil {
		return q.OpenCost
	}
	return q.candidates.opening[candidate]
}

// siteLayers lists the layers of sites that are not the input itself.
func (q *question) siteLayers() []*rows {
	var layers []*rows
	for _, s := range []*rows{q.existing, q.candidates} {
		if s != nil && s != q.input {
			layers = append(layers, s)
		}
	}
	return layers
}

// largestCost leaves the solver room to add up penalties and multipliers.
const largestCost = 1e250

// checkMagnitudes refuses numbers so large that some plan's cost would overflow.
func (q *question) checkMagnitudes() error {
	opening := q.OpenCost * float64(len(q.input.points))
	if q.candidates != nil {
		opening = 0
		for i := range q.candidates.points {
			opening += q.openingOf(i)
		}
	}
	farthest := max(1, q.space.widest)
	switch {
	case opening > largestCost && q.Weights != "":
		return fmt.Errorf("%s: the opening costs in field %q (--weights) are too large to add up; give them in a larger unit", q.candidates.layer.Name, q.Weights)
	case opening > largestCost:
		return fmt.Errorf("--open-cost %g is too large to add up; give it in a larger unit", q.OpenCost)
	case q.demand > largestCost:
		return fmt.Errorf("%s: the demand in field %q (--demand) is too large to add up; give it in a larger unit", q.input.layer.Name, q.Demand)
	case math.Pow(farthest, max(2, q.Power))*max(1, q.demand*q.Rate) > largestCost:
		return fmt.Errorf("%s: demand times --rate times distance to the power %g is too large to compute; scale the demand, --rate or the coordinates down", q.input.layer.Name, q.Power)
	case q.demand*q.Rate < 1/largestCost:
		return fmt.Errorf("%s: demand times --rate is too small to compute; scale the demand or --rate up", q.input.layer.Name)
	}
	return nil
}
