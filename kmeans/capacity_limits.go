package kmeans

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

func (p *Problem) load(point int) float64 {
	if p.Capacity.Load == nil {
		return p.demand(point)
	}
	return p.Capacity.Load[point]
}

// loads gives each client its load.
func (p *prepared) loads() []float64 {
	loads := make([]float64, len(p.clientOf))
	for point, client := range p.clientOf {
		loads[client] = p.load(point)
	}
	return loads
}

// checkLimits takes the number of candidates, and of sites if that is given.
func (c *Capacity) checkLimits(candidates, sites int) error {
	switch {
	case c.Max != nil && len(c.Max) != candidates:
		return fmt.Errorf("there are %d capacities for %d candidates", len(c.Max), candidates)
	case c.Min != nil && len(c.Min) != candidates:
		return fmt.Errorf("there are %d least loads for %d candidates", len(c.Min), candidates)
	case c.Balance != nil && sites == 0:
		return errors.New("a balance needs an exact number of sites")
	}
	return nil
}

// balanced is the range that Balance allows each of so many sites.
func (c *Capacity) balanced(loads []float64, sites int) (low, high float64) {
	if c.Balance == nil {
		return 0, math.Inf(1)
	}
	mean := transport.Sum(loads) / float64(sites)
	width := *c.Balance * mean
	low, high = max(0, mean-width), mean+width
	if slices.ContainsFunc(loads, func(load float64) bool { return load != math.Trunc(load) }) {
		return low, high
	}
	return math.Floor(low), math.Ceil(high)
}

// limits returns those of the listed candidates, where -1 is a new centre.
func (c *Capacity) limits(candidates []int32, loads []float64, sites int) capacity.Limits {
	low, high := c.balanced(loads, sites)
	var l capacity.Limits
	for _, j := range candidates {
		least, most := c.MinLoad, cmp.Or(c.MaxLoad, math.Inf(1))
		if j >= 0 && c.Min != nil {
			least = c.Min[j]
		}
		if j >= 0 && c.Max != nil {
			most = c.Max[j]
		}
		l.Min = append(l.Min, max(least, low))
		l.Max = append(l.Max, min(most, high))
	}
	return l
}

// tightened is the limits as the solver takes them.
func (c *Capacity) tightened(l capacity.Limits, loads []float64) capacity.Limits {
	l = capacity.Limits{Min: slices.Clone(l.Min), Max: slices.Clone(l.Max)}
	if !c.Split {
		l.Tighten(loads)
	}
	return l
}

// checkSizes looks for the largest point with demand that no site can take whole.
func (p *prepared) checkSizes(clients capacity.Clients, largest float64, sites int) error {
	var fault *LoadError
	for point, client := range p.clientOf {
		load := clients.Load[client]
		if !p.Capacity.Split && p.demand(point) > 0 && load > largest*(1+transport.Slack) && (fault == nil || load > fault.Load) {
			fault = newLoadError(PointTooLarge, load, largest, sites)
			fault.Point = point
		}
	}
	if fault != nil {
		return fault
	}
	return nil
}

// crossError is for a site whose tightened limits cross. If the given ones do
// not, no whole points add up to a load between them, and the limit shown is
// the most that they can add up to.
func crossError(given, tight capacity.Limits, at int, candidate int32, sites int) error {
	fault := newLoadError(LimitsCross, given.Min[at], given.Max[at], sites)
	if fault.Load <= fault.Limit {
		fault.Limit = tight.Max[at]
	}
	fault.Candidate = int(candidate)
	return fault
}

// keepsBalance reports whether the sites' loads are balanced about their own
// mean, which is below the mean that set the limits if some load is unserved.
func (c *Capacity) keepsBalance(served []float64) bool {
	low, high := c.balanced(served, len(served))
	return slices.Min(served) >= low*(1-10*transport.Slack) && slices.Max(served) <= high*(1+10*transport.Slack)
}
