package kmeans

import (
	"errors"
	"fmt"
	"math"
	"runtime"
)

// largest is the limit on a coordinate, a demand and a cost. Within it no sum
// of demand times distance to the fourth power overflows.
const largest = 1e50

// withDefaults checks a problem and fills in what it leaves out.
func (p Problem) withDefaults() (Problem, error) {
	if p.Power == 0 {
		p.Power = 2
	}
	if p.Distances != nil {
		p.Radius, p.Distortion, p.Exact = 0, 0, nil
	}
	points, candidates, err := p.size()
	switch {
	case err != nil:
		return p, err
	case points == 0:
		return p, errors.New("there are no points")
	case max(points, candidates) > math.MaxInt32/2:
		return p, fmt.Errorf("there are more than %d points", math.MaxInt32/2)
	case p.Demand != nil && len(p.Demand) != points:
		return p, fmt.Errorf("there are %d demands for %d points", len(p.Demand), points)
	case p.K < 0 || p.MaxK < 0:
		return p, errors.New("the number of sites is negative")
	case p.MaxK > 0 && p.K > p.MaxK:
		return p, fmt.Errorf("exactly %d sites is more than at most %d", p.K, p.MaxK)
	case p.Objective != "" && p.Objective != Fewest && p.Objective != Farthest:
		return p, fmt.Errorf("the objective is %q; it must be %q, %q or empty", p.Objective, Fewest, Farthest)
	}
	return p, errors.Join(
		within("a point's coordinate", -largest, largest, p.Points...),
		within("a candidate's coordinate", -largest, largest, p.Candidates...),
		within("a demand", 0, largest, p.Demand...),
		within("an opening cost", 0, largest, p.Opening...),
		within("the opening cost", 0, largest, p.OpenCost),
		within("the power", 1, 4, p.Power),
		within("the reach", 0, largest, p.Reach),
		within("the radius", 0, largest, p.Radius),
		within("the distortion", 0, 0.5, p.Distortion),
		within("the share to cover", 0, 1, p.Cover),
		p.Capacity.check(points))
}

// check leaves the number of limits, which depends on the call, to the method.
func (c *Capacity) check(points int) error {
	if c == nil {
		return nil
	}
	if c.Load != nil && len(c.Load) != points {
		return fmt.Errorf("there are %d loads for %d points", len(c.Load), points)
	}
	var balance error
	if c.Balance != nil {
		balance = within("the balance", 0, largest, *c.Balance)
	}
	return errors.Join(
		within("a load", 0, largest, c.Load...),
		within("a capacity", 0, math.Inf(1), c.Max...),
		within("the capacity", 0, math.Inf(1), c.MaxLoad),
		within("a least load", 0, largest, c.Min...),
		within("the least load", 0, largest, c.MinLoad),
		balance)
}

// withDefaults checks the options and fills in what they leave out.
func (o Options) withDefaults() (Options, error) {
	if o.Method == "" {
		o.Method = Fast
	}
	if o.Epsilon == 0 {
		o.Epsilon = 0.001
	}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	switch {
	case o.Method != Fast && o.Method != Paper:
		return o, fmt.Errorf("the method is %q; it must be %q or %q", o.Method, Fast, Paper)
	case o.Threads < 0 || o.Delta < 0 || o.Grid < 0:
		return o, errors.New("threads, delta and grid must not be negative")
	}
	o.Threads = min(o.Threads, mostThreads)
	return o, within("epsilon", 0, 1, o.Epsilon)
}

// mostThreads keeps a wild thread count from claiming scratch memory.
const mostThreads = 1024

func within(what string, low, high float64, values ...float64) error {
	for _, v := range values {
		if !(low <= v && v <= high) {
			return fmt.Errorf("%s is %g; it must be from %g to %g", what, v, low, high)
		}
	}
	return nil
}
