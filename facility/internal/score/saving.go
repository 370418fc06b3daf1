package score

import "github.com/geokm/geokm/facility/internal/travel"

// Change compares two plans for the same points, like with like.
type Change struct {
	// Over the demand that both plans serve:
	ServiceSaved      float64
	MeanDistanceAfter float64

	// The points that get more of their demand served, and that demand.
	NewlyServed       int
	NewlyServedDemand float64
}

// ChangeFrom compares the plan with an earlier one.
func (p *Plan) ChangeFrom(before *Plan) (c Change) {
	var shared, travelled float64
	nextBefore, nextAfter := before.byPoint(), p.byPoint()
	for range p.Inputs.Points.Points {
		was, is := nextBefore(), nextAfter()
		if is.Points > 0 && (was.Points == 0 || is.Demand > was.Demand*(1+1e-9)) {
			c.NewlyServed++
			c.NewlyServedDemand += is.Demand - was.Demand
		}
		if both := min(was.Demand, is.Demand); both > 0 {
			c.ServiceSaved += float64(was.Service*(both/was.Demand)) - float64(is.Service*(both/is.Demand))
			shared, travelled = shared+both, travelled+float64(both*is.MeanDistance())
		}
	}
	if shared > 0 {
		c.MeanDistanceAfter = travelled / shared
	}
	return c
}

// byPoint returns a function that sums up the served trips of one point after another.
func (p *Plan) byPoint() func() Served {
	trip := 0
	return func() (sum Served) {
		for first := trip; trip == first || trip < len(p.Site) && !p.Leads(trip); trip++ {
			if p.Site[trip] != travel.Unserved {
				sum.add(p.served(trip))
			}
		}
		return sum
	}
}
