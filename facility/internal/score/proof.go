package score

import (
	"cmp"
	"fmt"

	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// The objectives, as the options and the summary name them.
const (
	Cost     = "cost"
	Coverage = "coverage"
	Fewest   = "fewest"
	Farthest = "farthest"
)

// Goal is what a run asked for.
type Goal struct {
	Name      string
	Epsilon   float64
	Unasked   string  // why no bound was asked for, if none was
	Precision float64 // the most by which rounding may change a distance
}

// Proof says how far a plan can be from the best. WhyNot says why Gap is nil, if it is.
type Proof struct {
	LowerBound, Gap *float64
	WhyNot          string

	Objective Objective
	Stop      kmeans.Stop
}

// Objective is what comes first in a plan, with a value that no plan betters.
type Objective struct {
	Name       string
	Value      float64
	Bound, Gap *float64
}

// boundSlack is how far rounding may lift a tight bound above the cost: the
// solver's coordinates are good to nanometres, and points may be centimetres apart.
const boundSlack = 1e-6

// Prove sets the solver's bounds against the true figures. Only those gaps make a plan proven.
func (p *Plan) Prove(goal Goal, warnings *message.Warnings) Proof {
	proof := Proof{WhyNot: goal.Unasked}
	if goal.Unasked == "" {
		proof = p.proveCost(goal.Precision, warnings)
	}
	if goal.Name == Cost && p.Result.Objective.Bounded && p.leavesReachable() {
		goal.Name = Coverage
	}
	proof.Objective = Objective{Name: Cost, Value: p.Total(), Bound: proof.LowerBound, Gap: proof.Gap}
	if goal.Name != Cost {
		proof.Objective = p.proveObjective(goal, warnings)
	}

	proof.Stop = p.Result.Stop
	if proof.Stop == kmeans.Proven {
		proof.Stop = kmeans.Converged
	}
	within := func(gap *float64) bool { return gap != nil && *gap <= goal.Epsilon }
	if proof.Stop == kmeans.Converged && within(proof.Gap) && within(proof.Objective.Gap) {
		proof.Stop = kmeans.Proven
	}
	return proof
}

// leavesReachable reports whether demand is unserved that some candidate could serve.
func (p *Plan) leavesReachable() bool {
	unserved := 0
	for trip, site := range p.Site {
		if site == travel.Unserved && p.DemandOf(trip) > 0 {
			unserved++
		}
	}
	return unserved > p.Result.Unreachable
}

func (p *Plan) proveCost(precision float64, warnings *message.Warnings) Proof {
	total, bound := p.Total(), p.Result.LowerBound
	switch {
	case p.leavesReachable():
		return Proof{WhyNot: "some demand that could be reached is unserved, and the bound on cost covers only plans that serve all of it"}
	case total == 0:
		return Proof{LowerBound: new(0.0), Gap: new(0.0)}
	case !p.Result.Bounded:
		return Proof{WhyNot: cmp.Or(p.Result.WhyUnbounded, "the run ended before a bound was found")}
	case bound > total*(1+boundSlack) && bound > total*(1+boundSlack)+p.roundingError(precision):
		return Proof{WhyNot: ourFault(bound, total, warnings)}
	case bound > total*(1+boundSlack):
		return Proof{WhyNot: "the distances are too short to compute a reliable bound"}
	case bound <= total*1e-15:
		return Proof{LowerBound: new(0.0), WhyNot: "the only bound found is 0, which gives no ratio"}
	}
	bound = min(bound, total)
	return Proof{LowerBound: &bound, Gap: new(total/bound - 1)}
}

func (p *Plan) proveObjective(goal Goal, warnings *message.Warnings) Objective {
	o := Objective{Name: goal.Name}
	bound, bounded, slack := p.Result.Objective.Bound, p.Result.Objective.Bounded, 0.0
	switch {
	case goal.Name == Coverage:
		o.Value, bound = p.All.Demand, min(bound/p.Tariff.Rate, p.Inputs.Demand) // the solver's demand includes the rate
		if !p.leavesReachable() {
			bound, bounded = o.Value, true
		}
	case goal.Name == Farthest:
		o.Value, slack = p.FarthestDemand, goal.Precision
	case p.paysToOpen():
		o.Value = p.Opening
	default:
		o.Value = float64(len(p.Sites))
	}
	if goal.Unasked != "" || !bounded {
		return o
	}

	low, high, clamped := bound, o.Value, min(bound, o.Value)
	if goal.Name == Coverage {
		low, high, clamped = o.Value, bound, max(bound, o.Value)
	}
	switch {
	case low > high*(1+boundSlack)+slack:
		ourFault(bound, o.Value, warnings)
	case low >= high:
		o.Bound, o.Gap = &clamped, new(0.0)
	case low > 0:
		o.Bound, o.Gap = &clamped, new(high/low-1)
	default:
		o.Bound = &clamped
	}
	return o
}

// paysToOpen reports whether the fewest sites are counted in money.
func (p *Plan) paysToOpen() bool {
	for number := range p.Inputs.SiteCount() {
		if site := p.Inputs.Site(number); site.Opening > 0 && !site.Fixed {
			return true
		}
	}
	return false
}

// roundingError is the most that the cost would rise if every distance were
// longer by the precision to which it is known.
func (p *Plan) roundingError(precision float64) float64 {
	rise := 0.0
	for trip, d := range p.Distance {
		rise += p.Tariff.Cost(p.DemandOf(trip), d+precision) - p.Tariff.Cost(p.DemandOf(trip), d)
	}
	return rise
}

// ourFault reports a bound that the plan itself disproves.
func ourFault(bound, value float64, warnings *message.Warnings) string {
	text := fmt.Sprintf("the bound, %g, is beaten by the plan's own %g. This is a fault in geokm; please report it, with the command and the input", bound, value)
	warnings.Add("%s", text)
	return text
}
