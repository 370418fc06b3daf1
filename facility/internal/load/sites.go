package load

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// Site is a place that is open, or could be.
type Site struct {
	At     orb.Point
	From   *Rows // nil for a free centre
	Index  int   // in From.Points
	Number int32 // as Inputs.Site counts; unset for a free centre

	Opening, Capacity, MinLoad float64 // Capacity is +Inf for no limit

	Fixed, Existing bool
}

// Row is the site's row in the file it came from, or 0 for a free centre.
func (s *Site) Row() int {
	if s.From == nil {
		return 0
	}
	return s.From.Row(s.Index)
}

// ExistingCount is the number of existing sites.
func (in *Inputs) ExistingCount() int {
	if in.Existing == nil {
		return 0
	}
	return len(in.Existing.Points)
}

// SiteCount is the number of existing sites and candidates.
func (in *Inputs) SiteCount() int {
	if in.Candidates == nil {
		return in.ExistingCount()
	}
	return in.ExistingCount() + len(in.Candidates.Points)
}

// Site returns a site by its number: the existing sites come first, then the
// candidates, each in row order.
func (in *Inputs) Site(number int) Site {
	site := in.FreeCentre(orb.Point{})
	site.Number = int32(number)
	if number < in.ExistingCount() {
		site.From, site.Index, site.Opening, site.Fixed, site.Existing = in.Existing, number, 0, true, true
	} else {
		site.From, site.Index, site.Existing = in.Candidates, number-in.ExistingCount(), in.Closing
	}
	rows, i := site.From, site.Index
	site.At = rows.Points[i]
	takeOwn(&site.Fixed, rows.Fixed, i)
	takeOwn(&site.Opening, rows.Opening, i)
	takeOwn(&site.Capacity, rows.Capacity, i)
	takeOwn(&site.MinLoad, rows.MinLoad, i)
	return site
}

func takeOwn[T any](value *T, column []T, i int) {
	if column != nil {
		*value = column[i]
	}
}

// FreeCentre returns a new site that is no row of a file.
func (in *Inputs) FreeCentre(at orb.Point) Site {
	return Site{At: at, Opening: in.OpenCost, Capacity: in.Capacity, MinLoad: in.MinLoad}
}

// ExistingSites lists the sites that are open today.
func (in *Inputs) ExistingSites() []Site {
	count := in.ExistingCount()
	if in.Closing {
		count = in.SiteCount()
	}
	sites := make([]Site, count)
	for number := range sites {
		sites[number] = in.Site(number)
	}
	return sites
}

// FixedSites lists the existing sites and the candidates that --fixed marks.
func (in *Inputs) FixedSites() []Site {
	var sites []Site
	for number := range in.ExistingCount() {
		sites = append(sites, in.Site(number))
	}
	if in.Candidates != nil {
		for i, fixed := range in.Candidates.Fixed {
			if fixed {
				sites = append(sites, in.Site(in.ExistingCount()+i))
			}
		}
	}
	return sites
}

// SiteLayers lists the layers of sites that are not the input itself.
func (in *Inputs) SiteLayers() []*Rows {
	var layers []*Rows
	for _, rows := range []*Rows{in.Existing, in.Candidates} {
		if rows != nil && rows != in.Points {
			layers = append(layers, rows)
		}
	}
	return layers
}

// PointsOf returns where the sites are.
func PointsOf(sites []Site) []orb.Point {
	points := make([]orb.Point, len(sites))
	for i := range sites {
		points[i] = sites[i].At
	}
	return points
}

// Canonical gives one spelling to the places that have several: the poles and the antimeridian.
func Canonical(p orb.Point) orb.Point {
	switch {
	case math.Abs(p[1]) == 90:
		p[0] = 0
	case p[0] == -180:
		p[0] = 180
	}
	return p
}

// A Place is equal for two sites that are the same: by their keys where a matrix
// gives the distances, and else by their coordinates however they are spelled.
type Place struct {
	at  orb.Point
	key string
}

// PlaceOf returns a site's place.
func (in *Inputs) PlaceOf(s Site) Place {
	switch {
	case s.From != nil && s.From.SiteKeys != nil:
		return Place{key: s.From.SiteKeys[s.Index]}
	case in.Planar:
		return Place{at: s.At}
	}
	return Place{at: Canonical(s.At)}
}

// Places is the set of the sites' places.
func (in *Inputs) Places(sites []Site) map[Place]bool {
	places := make(map[Place]bool, len(sites))
	for _, s := range sites {
		places[in.PlaceOf(s)] = true
	}
	return places
}

// AllPlaced reports whether every point and site has coordinates.
func (in *Inputs) AllPlaced() bool {
	for _, rows := range append(in.SiteLayers(), in.Points) {
		if rows.Layer.Unplaced > 0 && slices.ContainsFunc(rows.Points, func(p orb.Point) bool { return !Placed(p) }) {
			return false
		}
	}
	return true
}

// dropRepeats leaves one existing site at each place, since the count is of
// places. With limits on load, each row brings its own capacity and stays.
func (in *Inputs) dropRepeats(rows *Rows, warnings *message.Warnings) {
	if in.Limited {
		return
	}
	first := map[Place]int{}
	repeats := make([]bool, len(rows.Points))
	for i, p := range rows.Points {
		place := in.PlaceOf(Site{At: p, From: rows, Index: i})
		earlier, seen := first[place]
		if repeats[i] = seen; !seen {
			first[place] = i
		} else if rows.Fixed != nil && rows.Fixed[i] {
			rows.Fixed[earlier] = true
		}
	}
	if dropped := len(rows.Points) - len(first); dropped > 0 {
		warnings.Add("%v: left out %s at the place of an earlier one", rows.Name(), words.Count(dropped, "existing site"))
		rows.leaveOut(repeats)
	}
}

// Unopened lists the numbers of the sites that are not among some open ones.
func (in *Inputs) Unopened(open []Site) (numbers []int32) {
	taken := make([]bool, in.SiteCount())
	for _, site := range open {
		taken[site.Number] = true
	}
	for number := range taken {
		if !taken[number] {
			numbers = append(numbers, int32(number))
		}
	}
	return numbers
}
