package travel

import (
	"cmp"
	"context"
	"fmt"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel/road"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// Roads measures along a road network.
type Roads struct {
	given
	Network *road.Network
	trips   *road.Trips
}

// longestTrip, in any unit, is beyond every route and far below an overflow.
const longestTrip = 1e12

func newRoads(ctx context.Context, in *load.Inputs, spec *Spec, warnings *message.Warnings) (Model, error) {
	network, err := openRoads(ctx, spec)
	if err != nil {
		return nil, err
	}
	trips, err := network.Connect(ctx, in.Points.Points, sitePlaces(in))
	if err != nil {
		return nil, err
	}
	*warnings = append(*warnings, network.Warnings...)
	*warnings = append(*warnings, trips.Warnings...)
	warnOfFar(in, trips, warnings)

	about := About{Words: "by " + string(spec.road.Mode), Credit: network.Credit, Space: "none: roads give the distances", Longest: longestTrip}
	if spec.road.Mode == road.Foot {
		about.Words = "on foot"
	}
	if spec.road.FromSite {
		about.Words += " from the site"
	}
	return &Roads{newGiven(in, spec, trips, about), network, trips}, nil
}

func openRoads(ctx context.Context, spec *Spec) (*road.Network, error) {
	settings, done := spec.road, 0.0
	settings.Progress = func(stage string, share float64) {
		// Each stage takes a third of the way. Those that the solver starts are its to report.
		if before, ours := map[string]float64{"reading roads": 0, "snapping": 1, "preparing routes": 2}[stage]; ours {
			done = max(done, (before+share)/3)
			spec.Progress(done)
		}
	}
	source := spec.Roads
	if source.Reader == nil && source.Path == "-" {
		source = load.Source{Path: "stdin", Reader: spec.Stdin}
	}
	if source.Reader != nil {
		var isOSM bool
		if source.Reader, isOSM = road.Sniff(source.Reader); isOSM {
			return road.ReadOSM(ctx, cmp.Or(source.Path, "roads"), source.Reader, 0, settings)
		}
	} else if road.IsOSM(source.Path) {
		return road.Open(ctx, source.Path, settings)
	}
	lines, err := spec.Further(ctx, source, "roads")
	if err != nil {
		return nil, message.Errorf("--roads: %w", err)
	}
	return road.FromLines(ctx, lines, settings)
}

// warnOfFar names the rows that are too far from a road to be part of any trip.
func warnOfFar(in *load.Inputs, trips *road.Trips, warnings *message.Warnings) {
	limit := words.Length(trips.MaxSnap, "m")
	if in.Planar {
		limit = words.Length(trips.MaxSnap, "")
	}
	const text = "%v: no usable road is within %s (--max-snap) of %s, such as %v; %s"
	if far := trips.FarPoints; len(far) > 0 {
		warnings.Add(text, in.Points.Name(), limit, words.Count(len(far), "point"), message.Row(in.Points.Row(int(far[0]))),
			"no road leads from them to a site")
	}
	for _, rows := range in.SiteLayers() {
		var far []load.Site
		for _, number := range trips.FarSites {
			if site := in.Site(int(number)); site.From == rows {
				far = append(far, site)
			}
		}
		if len(far) > 0 {
			warnings.Add(text, rows.Name(), limit, words.Count(len(far), "site"), message.Row(far[0].Row()), "no road leads to them")
		}
	}
}

// Nearest searches from all the sites at once.
func (r *Roads) Nearest(ctx context.Context, sites []load.Site, _ bool) (first, second Choices, err error) {
	nearest, next, err := r.trips.TwoNearest(ctx, numbersOf(sites))
	if err != nil {
		return first, second, fmt.Errorf("routing: %w", err)
	}
	first, second = newChoices(len(nearest)), newChoices(len(nearest))
	for i := range nearest {
		first.Site[i], first.Distance[i] = nearest[i].Site, nearest[i].Distance
		second.Site[i], second.Distance[i] = next[i].Site, next[i].Distance
	}
	return first, second, nil
}

// Measure finds the route of each trip.
func (r *Roads) Measure(ctx context.Context, sites []load.Site, a *Allocation) error {
	routes, err := r.Routes(ctx, sites, a)
	if err != nil {
		return err
	}
	for trip, site := range a.Site {
		if site != Unserved {
			a.Distance[trip] = routes.Distance(trip)
		}
	}
	return nil
}

// Routes finds a route for each trip. They know a site by its load.Site.Number.
func (r *Roads) Routes(ctx context.Context, sites []load.Site, a *Allocation) (*road.Routes, error) {
	pairs := make([]road.Pair, len(a.Site))
	for trip, site := range a.Site {
		if pairs[trip] = (road.Pair{Point: int32(a.PointOf(trip)), Site: Unserved}); site != Unserved {
			pairs[trip].Site = sites[site].Number
		}
	}
	return r.trips.Routes(ctx, pairs)
}
