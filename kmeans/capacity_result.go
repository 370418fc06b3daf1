package kmeans

import (
	"cmp"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// squares returns the exact squared distance of each served part of a plan.
func (l *limited) squares(plan *capacity.Plan) []float64 {
	squares := make([]float64, len(plan.Parts))
	if l.in.Given == nil {
		for n, part := range plan.Parts {
			if part.Site != capacity.Unserved {
				squares[n] = l.square(part.Client, part.Site)
			}
		}
		return squares
	}
	// A plan's costs are rounded, so its pairs are searched for once more.
	limits := slices.Repeat([]float64{-1}, len(l.pointOf))
	first := make([]int, len(l.pointOf))
	for n, part := range slices.Backward(plan.Parts) {
		if first[part.Client] = n; part.Site != capacity.Unserved {
			rough := math.Pow(part.Cost/(part.Share*l.problem.Weight[part.Client]), 1/l.Power)
			limits[part.Client] = max(limits[part.Client], rough*(1+roughly)+1e-9)
			squares[n] = rough * rough
		}
	}
	l.in.Given.Within(limits)(plan.Sites, func(site int, client int32, distance float64) {
		for n := first[client]; n < len(squares) && plan.Parts[n].Client == client; n++ {
			if plan.Parts[n].Site == plan.Sites[site] {
				squares[n] = distance * distance
			}
		}
	})
	return squares
}

// describe turns a plan into the problem's terms. It fails if the plan breaks a limit.
func (l *limited) describe(p *capacity.Problem, plan *capacity.Plan) (*Result, error) {
	sites := slices.Clone(plan.Sites)
	slices.SortFunc(sites, func(a, b int32) int { return cmp.Compare(l.origin[a], l.origin[b]) })
	result := &Result{Cost: l.in.OpeningCost(sites), Unreachable: l.unreachable}
	position := map[int32]int32{capacity.Unserved: -1}
	for n, j := range sites {
		candidate := int(l.origin[j])
		position[j] = int32(n)
		result.Sites = append(result.Sites, candidate)
		result.Centres = append(result.Centres, l.candidatePlaces()[candidate*l.Dim:][:l.Dim]...)
	}
	result.Assignment = slices.Repeat([]int32{-1}, len(l.pointOf))
	if slices.Contains(p.Claim, 0) { // those take no room, and go to the nearest
		var nearest space.Assignment
		p.In.Assign(&nearest, sites, l.Threads)
		for client, point := range l.pointOf {
			if site := nearest.Owner[client]; p.Claim[client] == 0 && reaches(p, int32(client), sites[site], nearest.Square[client]) {
				result.Assignment[point] = site
			}
		}
	}
	parts := make([]Part, len(plan.Parts))
	for n, square := range l.squares(plan) {
		part := plan.Parts[n]
		parts[n] = Part{Point: l.pointOf[part.Client], Site: position[part.Site], Share: part.Share}
		if part.Site != capacity.Unserved {
			result.Cost += part.Share * l.demand(int(parts[n].Point)) * l.in.Metric.Travel(square)
		}
	}
	return result, l.allocate(result, parts, len(sites), plan.Score)
}

// allocate writes the parts, of which each point's are together, into a result.
func (p *prepared) allocate(result *Result, parts []Part, sites int, score capacity.Score) error {
	loads, total := make([]float64, sites), 0.0
	for len(parts) > 0 {
		point, count := parts[0].Point, 1
		for count < len(parts) && parts[count].Point == point {
			count++
		}
		own := mergeParts(parts[:count])
		parts = parts[count:]
		largest := Part{Site: -1}
		for _, part := range own {
			if part.Site >= 0 {
				loads[part.Site] += part.Share * p.load(int(point))
				if part.Share > largest.Share {
					largest = part
				}
			}
		}
		total += p.load(int(point))
		if result.Assignment[point] = largest.Site; len(own) > 1 {
			result.Parts = append(result.Parts, own...)
		}
	}
	slices.SortStableFunc(result.Parts, func(a, b Part) int { return cmp.Compare(a.Point, b.Point) })
	if score.Lacking > 0 || score.Unserved > 0 && p.Capacity.Balance != nil && !p.Capacity.keepsBalance(loads) {
		return newLoadError(NoPlanFound, total, 0, sites)
	}
	return nil
}

// mergeParts orders a point's parts by site, with the unserved last and in one.
func mergeParts(parts []Part) []Part {
	slices.SortFunc(parts, func(a, b Part) int { return cmp.Compare(uint32(a.Site), uint32(b.Site)) })
	merged := parts[:1]
	for _, part := range parts[1:] {
		if last := &merged[len(merged)-1]; last.Site == part.Site {
			last.Share += part.Share
		} else {
			merged = append(merged, part)
		}
	}
	return merged
}

// served is the demand that a plan serves.
func (l *limited) served(plan *capacity.Plan) (served float64) {
	for _, part := range plan.Parts {
		if part.Site != capacity.Unserved {
			served += part.Share * l.demand(int(l.pointOf[part.Client]))
		}
	}
	return served
}
