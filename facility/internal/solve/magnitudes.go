package solve

import (
	"math"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
)

// largestCost leaves the solver room to add up penalties and multipliers.
const largestCost = 1e250

// CheckMagnitudes refuses numbers so large that some plan's cost would overflow.
func CheckMagnitudes(in *load.Inputs, model travel.Model, spec *Spec) error {
	opening := in.OpenCost * float64(len(in.Points.Points))
	if in.Candidates != nil {
		opening = 0
		for number := range in.SiteCount() {
			opening += in.Site(number).Opening
		}
	}
	farthest, input := max(1, model.About(0).Longest), in.Points.Name()
	switch {
	case opening > largestCost && in.OpenCost == 0:
		return message.Errorf("%v: the opening costs of --weights are too large to add up; give them in a larger unit", in.Candidates.Name())
	case opening > largestCost:
		return message.Errorf("--open-cost %g is too large to add up; give it in a larger unit", in.OpenCost)
	case in.Demand > largestCost:
		return message.Errorf("%v: the values of --demand are too large to add up; give them in a larger unit", input)
	case math.Pow(farthest, max(2, spec.Power))*max(1, in.Demand*spec.Rate) > largestCost:
		return message.Errorf("%v: demand times --rate times distance to the power %g is too large to compute; scale the demand, --rate or the coordinates down", input, spec.Power)
	case in.Demand*spec.Rate < 1/largestCost:
		return message.Errorf("%v: demand times --rate is too small to compute; scale the demand or --rate up", input)
	}
	return nil
}
