package solve

import (
	"cmp"
	"context"
	"slices"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/kmeans"
)

// allocate says who goes where, with true distances. With limits on load, that is
// the solver's allocation. Without, its rule is the nearest site, and the true
// distances settle the near ties that a projection may have turned round.
func allocate(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec, sites []load.Site, result *kmeans.Result) (*Solution, error) {
	ctx = context.WithoutCancel(ctx) // an interrupt ends only the search
	s := &Solution{Sites: sites, Reach: spec.Reach, Result: result}
	if in.Limited {
		s.Allocation = tripsOf(result)
		if err := model.Measure(ctx, sites, &s.Allocation); err != nil {
			return nil, err
		}
	}
	result.Assignment, result.Centres, result.Parts = nil, nil, nil // the later stages need the memory

	wantsOther := spec.To == 0
	if in.Limited && !wantsOther {
		return s, nil
	}
	first, second, err := model.Nearest(ctx, sites, wantsOther)
	switch {
	case err != nil:
		return nil, err
	case in.Limited:
		s.Other = s.Others(first, second)
	default:
		s.Allocation, s.Other = first.Within(spec.Reach), second
	}
	return s, nil
}

// tripsOf lists a result's trips, without their distances.
func tripsOf(result *kmeans.Result) (a travel.Allocation) {
	if a.Site = result.Assignment; len(result.Parts) > 0 {
		a.Site = nil
		parts := result.Parts
		for point, site := range result.Assignment {
			count := 0
			for count < len(parts) && int(parts[count].Point) == point {
				count++
			}
			own := parts[:count]
			if parts = parts[count:]; count == 0 {
				own = []kmeans.Part{{Site: site, Share: 1}}
			}
			slices.SortFunc(own, func(p, q kmeans.Part) int { return cmp.Or(cmp.Compare(q.Share, p.Share), cmp.Compare(q.Site, p.Site)) })
			for _, part := range own {
				a.Point, a.Site, a.Share = append(a.Point, int32(point)), append(a.Site, part.Site), append(a.Share, part.Share)
			}
		}
	}
	a.Distance = make([]float64, len(a.Site))
	return a
}

// renumber moves each site of a result's allocation to a new position.
func renumber(result *kmeans.Result, position []int32) {
	move := func(site *int32) {
		if *site != travel.Unserved {
			*site = position[*site]
		}
	}
	for i := range result.Assignment {
		move(&result.Assignment[i])
	}
	for i := range result.Parts {
		move(&result.Parts[i].Site)
	}
}
