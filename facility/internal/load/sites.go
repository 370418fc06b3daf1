package load

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/phrase"
	"github.com/geokm/geokm/internal/message"
)

// Site is a place that is open, or could be.
type Site struct {
	At      orb.Point
	From    *Rows // nil for a free centre
	Index   int   // in From.Points
	Number  int32 // as Inputs.Site counts; unset for a free centre
	Opening float64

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
	if number < in.ExistingCount() {
		return Site{At: in.Existing.Points[number], From: in.Existing, Index: number, Number: int32(number), Fixed: true, Existing: true}
	}
	c, i := in.Candidates, number-in.ExistingCount()
	site := Site{At: c.Points[i], From: c, Index: i, Number: int32(number), Opening: in.OpenCost, Fixed: c.Fixed != nil && c.Fixed[i]}
	if c.Opening != nil {
		site.Opening = c.Opening[i]
	}
	return site
}

// ExistingSites lists the existing sites.
func (in *Inputs) ExistingSites() []Site {
	sites := make([]Site, in.ExistingCount())
	for number := range sites {
		sites[number] = in.Site(number)
	}
	return sites
}

// FixedSites lists the existing sites and the candidates that --fixed marks.
func (in *Inputs) FixedSites() []Site {
	sites := in.ExistingSites()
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

// Place is the key under which two spellings of one place are equal.
func (in *Inputs) Place(p orb.Point) orb.Point {
	if in.Planar {
		return p
	}
	return Canonical(p)
}

// Places is the set of the sites' places.
func (in *Inputs) Places(sites []Site) map[orb.Point]bool {
	places := make(map[orb.Point]bool, len(sites))
	for _, s := range sites {
		places[in.Place(s.At)] = true
	}
	return places
}

// dropRepeats leaves one existing site at each place, since the solver counts places.
func (in *Inputs) dropRepeats(warnings *message.Warnings) {
	rows, seen := in.Existing, map[orb.Point]bool{}
	repeats := make([]bool, len(rows.Points))
	for i, p := range rows.Points {
		repeats[i] = seen[in.Place(p)]
		seen[in.Place(p)] = true
	}
	if dropped := len(rows.Points) - len(seen); dropped > 0 {
		warnings.Add("%v: left out %s at the place of an earlier one", rows.Name(), phrase.Count(dropped, "existing site"))
		rows.leaveOut(repeats)
	}
}
