package compare

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
)

// Plan is a stored result, as plain values.
type Plan struct {
	*load.Result
	Sites  []Site
	Points []Point
}

// Site is one of a plan's sites.
type Site struct {
	load.Site
	ID           int
	Cost, Demand float64 // opening and service; served
	InBoth       bool
	Counterpart  int // if InBoth, its position in the other plan
	match        int // a number that the same site has in both plans
}

// Point is a point with its served trips.
type Point struct {
	At     orb.Point
	Row    int
	Demand float64
	Trips  []Trip
}

// Trip sends a share of a point to a site, given by its position.
type Trip struct {
	Site            int
	Share, Distance float64
}

// Served is the share of the point that has a site, and Distance that share's mean distance.
func (p *Point) Served() (share, distance float64) {
	for _, trip := range p.Trips {
		share, distance = share+trip.Share, distance+trip.Share*trip.Distance
	}
	if share == 0 {
		return 0, 0
	}
	return share, distance / share
}

// NewPlan takes a result apart. demand names the field, or is "" to find it.
func NewPlan(result *load.Result, demand string) (*Plan, error) {
	var failure error
	numbers := func(rows *load.Rows, name string) []float64 {
		values, err := rows.Numbers(name)
		failure = errors.Join(failure, err)
		return values
	}
	sites, trips := result.Sites, result.Trips
	ids, opening, service, served := numbers(sites, "site_id"), numbers(sites, "opening_cost"), numbers(sites, "service_cost"), numbers(sites, "demand_served")
	rows, siteIDs, distances := numbers(trips, "row"), numbers(trips, "site_id"), numbers(trips, "distance")
	if failure != nil {
		return nil, failure
	}

	p, position := &Plan{Result: result}, map[float64]int{}
	for i, id := range ids {
		if math.IsNaN(id + opening[i] + service[i] + served[i]) {
			return nil, message.Errorf("%v: %v is a site without its id or its costs; use assign to cost a network that was edited", sites.Name(), message.Row(sites.Row(i)))
		}
		position[id] = i
		p.Sites = append(p.Sites, Site{Site: load.Site{At: sites.Points[i], From: sites, Index: i}, ID: int(id), Cost: opening[i] + service[i], Demand: served[i]})
	}
	shares := sharesOf(trips, rows)
	var first []int // each point's first trip
	for i, row := range rows {
		if i == 0 || row != rows[i-1] {
			p.Points, first = append(p.Points, Point{At: trips.Points[i], Row: int(row), Demand: 1}), append(first, i)
		}
		if math.IsNaN(siteIDs[i]) {
			continue
		}
		site, known := position[siteIDs[i]]
		if !known || math.IsNaN(distances[i]) {
			return nil, message.Errorf("%v: %v goes to a site that is not in the plan, or has no distance", trips.Name(), message.Row(trips.Row(i)))
		}
		point := &p.Points[len(p.Points)-1]
		point.Trips = append(point.Trips, Trip{Site: site, Share: shares[i], Distance: distances[i]})
	}
	return p, p.findDemand(demand, first)
}

// sharesOf is all 1 unless some row has several trips.
func sharesOf(trips *load.Rows, rows []float64) []float64 {
	if len(slices.Compact(slices.Clone(rows))) < len(rows) {
		for _, name := range []string{"geokm_share", "share"} {
			if shares, err := trips.Numbers(name); err == nil {
				return shares
			}
		}
	}
	return slices.Repeat([]float64{1}, len(rows))
}

// findDemand gives the points their demand. A result does not say which field
// that was, but only the right one adds up to what each site serves.
func (p *Plan) findDemand(named string, first []int) error {
	try := func(name string) error {
		values, err := p.Trips.Numbers(name)
		for i := range p.Points {
			if p.Points[i].Demand = 1; err == nil {
				p.Points[i].Demand = values[first[i]]
			}
		}
		return err
	}
	if named != "" {
		if err := try(named); err != nil {
			return message.Errorf("--demand: %w", err)
		}
		if i := slices.IndexFunc(p.Points, func(point Point) bool { return !(point.Demand >= 0) }); i >= 0 {
			return message.Errorf("%v: %v: field %v is not a number, 0 or more", p.Trips.Name(), message.Row(p.Trips.Row(first[i])), message.Field(named))
		}
		return nil
	}
	if p.addsUp() {
		return nil
	}
	for _, column := range p.Trips.Layer.Fields() {
		if column.Type != geo.Boolean && try(column.Name) == nil && p.addsUp() {
			return nil
		}
	}
	return message.Errorf("%v: no field adds up to the sites' demand_served; name the demand with --demand FIELD", p.Name)
}

func (p *Plan) addsUp() bool {
	sums := make([]float64, len(p.Sites))
	for _, point := range p.Points {
		if !(point.Demand >= 0) {
			return false
		}
		for _, trip := range point.Trips {
			sums[trip.Site] += trip.Share * point.Demand
		}
	}
	for i, sum := range sums {
		if math.Abs(sum-p.Sites[i].Demand) > 1e-9*sum {
			return false
		}
	}
	return true
}

// Totals are a plan's own figures.
type Totals struct {
	Sites                     int
	Cost                      float64
	MeanDistance, MaxDistance float64
	Unserved                  int
	UnservedDemand            float64
}

// Totals adds the plan up.
func (p *Plan) Totals() Totals {
	t, served := Totals{Sites: len(p.Sites)}, 0.0
	for _, site := range p.Sites {
		t.Cost += site.Cost
	}
	for _, point := range p.Points {
		share, distance := point.Served()
		served, t.MeanDistance = served+share*point.Demand, t.MeanDistance+share*point.Demand*distance
		if share < whole {
			t.Unserved, t.UnservedDemand = t.Unserved+1, t.UnservedDemand+(1-share)*point.Demand
		}
		for _, trip := range point.Trips {
			t.MaxDistance = max(t.MaxDistance, trip.Distance)
		}
	}
	if served > 0 {
		t.MeanDistance /= served
	}
	return t
}

// whole is a share of 1, less rounding.
const whole = 1 - 1e-9

// convertTo puts the distances in another plan's unit.
func (p *Plan) convertTo(other *Plan) error {
	if p.Summary == nil || other.Summary == nil || p.Summary.Unit == other.Summary.Unit {
		return nil
	}
	factor, ok := travel.Ratio(p.Summary.Unit, other.Summary.Unit)
	if !ok {
		return message.Errorf("%v is in %q and %v in %q, which cannot be compared\ncost the sites of one in the other's terms with assign --sites",
			other.Name, other.Summary.Unit, p.Name, p.Summary.Unit)
	}
	for _, point := range p.Points {
		for i := range point.Trips {
			point.Trips[i].Distance *= factor
		}
	}
	return nil
}
