package facility

import (
	"cmp"

	"github.com/geokm/geokm/kmeans"
)

// outcome sets the solver's bound against the true cost. Only that gap makes a plan proven.
func (q *question) outcome(n *network, result *kmeans.Result) Outcome {
	o := Outcome{Unserved: n.unserved, UnservedDemand: n.unservedDemand, Cost: n.cost(), Stop: string(result.Stop)}
	o.LowerBound, o.Gap, o.WhyNoBound = q.proof(n, result)
	if result.Stop == kmeans.Proven || result.Stop == kmeans.Converged {
		o.Stop = string(kmeans.Converged)
		if o.Gap != nil && *o.Gap <= q.Epsilon {
			o.Stop = string(kmeans.Proven)
		}
	}
	return o
}

// boundSlack is how far rounding may lift a tight bound above the cost: the
// solver's coordinates are good to nanometres, and points may be centimetres apart.
const boundSlack = 1e-6

func (q *question) proof(n *network, result *kmeans.Result) (bound, gap *float64, whyNot string) {
	total := n.cost().Total
	switch {
	case q.command == Assign:
		return nil, nil, "assign costs the sites as given"
	case q.command == Cluster:
		return nil, nil, "cluster proves no bound, since its centres may be anywhere"
	case q.NoBound:
		return nil, nil, "--no-bound was given"
	case n.unservedDemand > 0:
		return nil, nil, "some demand is out of reach, and the bound covers only plans that serve all of it"
	case total == 0:
		return new(0.0), new(0.0), ""
	case !result.Bounded:
		return nil, nil, cmp.Or(result.WhyUnbounded, "the run ended before a bound was found")
	case result.LowerBound > total*(1+boundSlack):
		return nil, nil, "the distances are too short to compute a reliable bound"
	case result.LowerBound <= total*1e-15:
		return new(0.0), nil, "the only bound found is 0, which gives no ratio"
	}
	lower := min(result.LowerBound, total)
	return &lower, new(total/lower - 1), ""
}

func (q *question) setting(longest float64) Setting {
	return Setting{
		Points: len(q.input.points), Skipped: q.input.layer.Skipped + q.input.invalid, Demand: q.demand,
		Seed: *q.Seed, Power: q.Power, Rate: q.Rate, Unit: q.Unit,
		Projection: q.space.describe(longest), Warnings: append([]string{}, q.warnings...),
	}
}
