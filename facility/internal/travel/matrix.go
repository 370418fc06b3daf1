package travel

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel/matrix"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
)

// byMatrix looks distances up in the user's own table.
type byMatrix struct {
	given
	table *matrix.Matrix
}

func newMatrix(ctx context.Context, in *load.Inputs, spec *Spec, warnings *message.Warnings) (Model, error) {
	source := matrix.Source{
		Options: geo.ReadOptions{Decimal: spec.Reading.Decimal, Encoding: spec.Reading.Encoding},
		Fields:  spec.matrixFields, Unit: spec.Unit.Name, FromSite: spec.road.FromSite,
		Square: in.Candidates == in.Points,
	}
	source.Path, source.Options.Layer = spec.Matrix.Locate()
	if source.Reader = spec.Matrix.Reader; source.Reader == nil && source.Path == "-" {
		source.Path, source.Reader = "stdin", spec.Stdin
	}
	points := matrix.Places{Name: fmt.Sprintf("%q of %s", spec.Key, in.Points.Name()), Field: spec.Key, Keys: in.Points.Keys, At: in.Points.Points}
	sites := matrix.Places{Field: spec.SiteKey, At: sitePlaces(in)}
	var layers []string
	for _, rows := range []*load.Rows{in.Existing, in.Candidates} {
		if rows != nil {
			sites.Keys, layers = append(sites.Keys, rows.SiteKeys...), append(layers, rows.Layer.Name)
		}
	}
	sites.Name = fmt.Sprintf("%q of %s", spec.SiteKey, strings.Join(layers, " and "))
	table, err := matrix.Read(ctx, source, points, sites)
	if err != nil {
		return nil, err
	}
	*warnings = append(*warnings, table.Warnings...)
	about := About{Words: "by the matrix", Space: "none: a matrix gives the distances", Longest: table.Largest}
	return &byMatrix{newGiven(in, spec, table, about), table}, nil
}

func (m *byMatrix) Nearest(_ context.Context, sites []load.Site, both bool) (first, second Choices, err error) {
	points, _ := m.table.Size()
	if first = newChoices(points); both {
		second = newChoices(points)
	}
	search, numbers := m.table.Within(slices.Repeat([]float64{Limit(0)}, points)), numbersOf(sites)
	for from := 0; from < len(numbers); from += Batch {
		search(numbers[from:min(from+Batch, len(numbers))], func(point int32, at int, distances []float64) {
			for n, d := range distances {
				offer(&first, &second, int(point), int32(from+at+n), d)
			}
		})
	}
	return first, second, nil
}

func (m *byMatrix) Measure(_ context.Context, sites []load.Site, a *Allocation) error {
	for trip, site := range a.Site {
		if site != Unserved {
			a.Distance[trip] = m.table.At(a.PointOf(trip), int(sites[site].Number))
		}
	}
	return nil
}
