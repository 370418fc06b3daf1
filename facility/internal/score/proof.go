package score

import (
	"cmp"
	"fmt"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// Proof says how far a plan can be from the best. WhyNot says why Gap is nil, if it is.
type Proof struct {
	LowerBound, Gap *float64
	WhyNot          string
	Stop            kmeans.Stop
}

// boundSlack is how far rounding may lift a tight bound above the cost: the
// solver's coordinates are good to nanometres, and points may be centimetres apart.
const boundSlack = 1e-6

// Prove sets the solver's bound against the true cost. Only that gap makes a plan
// proven. A run that asked for no bound gives the reason as unasked.
func (p *Plan) Prove(epsilon float64, unasked string, warnings *message.Warnings) Proof {
	proof := Proof{WhyNot: unasked}
	if unasked == "" {
		proof = p.proveCost(warnings)
	}
	proof.Stop = p.Result.Stop
	if proof.Stop == kmeans.Proven {
		proof.Stop = kmeans.Converged
	}
	if proof.Stop == kmeans.Converged && proof.Gap != nil && *proof.Gap <= epsilon {
		proof.Stop = kmeans.Proven
	}
	return proof
}

func (p *Plan) proveCost(warnings *message.Warnings) Proof {
	total, bound := p.Total(), p.Result.LowerBound
	switch {
	case p.UnservedDemand > 0:
		return Proof{WhyNot: "some demand is out of reach, and the bound covers only plans that serve all of it"}
	case total == 0:
		return Proof{LowerBound: new(0.0), Gap: new(0.0)}
	case !p.Result.Bounded:
		return Proof{WhyNot: cmp.Or(p.Result.WhyUnbounded, "the run ended before a bound was found")}
	case bound > total*(1+boundSlack)+p.roundingError():
		return Proof{WhyNot: ourFault(bound, total, warnings)}
	case bound > total*(1+boundSlack):
		return Proof{WhyNot: "the distances are too short to compute a reliable bound"}
	case bound <= total*1e-15:
		return Proof{LowerBound: new(0.0), WhyNot: "the only bound found is 0, which gives no ratio"}
	}
	bound = min(bound, total)
	return Proof{LowerBound: &bound, Gap: new(total/bound - 1)}
}

// roundingError is the most that the cost would rise if every distance were
// longer by the precision to which it is known.
func (p *Plan) roundingError() float64 {
	rise := 0.0
	for trip, d := range p.Distance {
		rise += p.Tariff.Cost(p.DemandOf(trip), d+p.Precision) - p.Tariff.Cost(p.DemandOf(trip), d)
	}
	return rise
}

// ourFault reports a bound that the plan itself disproves.
func ourFault(bound, value float64, warnings *message.Warnings) string {
	text := fmt.Sprintf("the bound, %g, is beaten by the plan's own %g. This is a fault in geokm; please report it, with the command and the input", bound, value)
	warnings.Add("%s", text)
	return text
}
