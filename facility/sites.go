package facility

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/kmeans"
)

// site is an open site. Its site_id is its position in the plan plus one: the
// existing sites in row order, then the others in row order or from west to east.
type site struct {
	at       orb.Point
	from     *rows // nil for a free centre
	index    int   // in from.points
	opening  float64
	fixed    bool
	existing bool
}

// row is the site's row in the file it came from, or 0 for a free centre.
func (s *site) row() int {
	if s.from == nil {
		return 0
	}
	return s.from.layer.Row(s.from.index(s.index))
}

func (q *question) existingSites() []site {
	if q.existing == nil {
		return nil
	}
	sites := make([]site, len(q.existing.points))
	for i, p := range q.existing.points {
		sites[i] = site{at: p, from: q.existing, index: i, fixed: true, existing: true}
	}
	return sites
}

func (q *question) candidateSite(i int) site {
	c := q.candidates
	return site{at: c.points[i], from: c, index: i, opening: q.openingOf(i), fixed: c.fixed != nil && c.fixed[i]}
}

// place is the key under which two spellings of one place are equal.
func (q *question) place(p orb.Point) orb.Point {
	if q.Planar {
		return p
	}
	return canonical(p)
}

func (q *question) placesOf(sites []site) map[orb.Point]bool {
	places := make(map[orb.Point]bool, len(sites))
	for _, s := range sites {
		places[q.place(s.at)] = true
	}
	return places
}

// dropRepeats leaves one existing site at each place, since the solver counts places.
func (q *question) dropRepeats() {
	s, seen := q.existing, map[orb.Point]bool{}
	var kept []int32
	for i, p := range s.points {
		if !seen[q.place(p)] {
			seen[q.place(p)], kept = true, append(kept, int32(s.index(i)))
		}
	}
	if dropped := len(s.points) - len(kept); dropped > 0 {
		q.warn("%s: left out %s at the place of an earlier one", s.layer.Name, count(dropped, "existing site"))
		s.kept, s.points = kept, pick(s.layer.Points, kept)
	}
}

// givenSites is the network that Assign costs. Each row pays, even two at one
// place, but for a row that is one of the existing sites.
func (q *question) givenSites() []site {
	sites := q.existingSites()
	existing := q.placesOf(sites)
	for i, p := range q.candidates.points {
		if !existing[q.place(p)] {
			sites = append(sites, q.candidateSite(i))
		}
	}
	return sites
}

// chosenSites turns the solver's candidates, existing ones first, back into rows.
func (q *question) chosenSites(result *kmeans.Result) []site {
	existing := q.existingSites()
	sites := make([]site, len(result.Sites))
	for i, candidate := range result.Sites {
		if candidate < len(existing) {
			sites[i] = existing[candidate]
		} else {
			sites[i] = q.candidateSite(candidate - len(existing))
		}
	}
	return sites
}

// freeSites turns the solver's centres back into places.
func (q *question) freeSites(result *kmeans.Result) []site {
	sites := q.existingSites()
	first := len(sites)
	for i := first; i < len(result.Centres)/q.space.dim; i++ {
		sites = append(sites, site{at: q.space.inverse(q.space.at(result.Centres, i)), opening: q.OpenCost})
	}
	// A centre that sits on one of its points is given that point's own
	// coordinates, which the way there and back would miss by a few bits.
	for point, centre := range result.Assignment {
		if int(centre) < first {
			continue
		}
		x := q.space.at(q.coords, point)
		near := rounding / 100 / q.metres
		if q.Planar {
			near = 1e-15 * (math.Abs(x[0]) + math.Abs(x[1]))
		}
		if straight(x, q.space.at(result.Centres, int(centre))) <= near {
			sites[centre].at = q.input.points[point]
		}
	}
	slices.SortFunc(sites[first:], func(a, b site) int {
		return cmp.Or(cmp.Compare(a.at[0], b.at[0]), cmp.Compare(a.at[1], b.at[1]))
	})
	return sites
}

func pointsOf(sites []site) []orb.Point {
	points := make([]orb.Point, len(sites))
	for i := range sites {
		points[i] = sites[i].at
	}
	return points
}

// markedSites lists the candidates that --fixed marks.
func (q *question) markedSites() []site {
	var sites []site
	for i, fixed := range q.candidates.fixed {
		if fixed {
			sites = append(sites, q.candidateSite(i))
		}
	}
	return sites
}
