package free

import "github.com/geokm/geokm/kmeans/internal/space"

// Plan is some centres, the existing ones first, with what they cost.
type Plan struct {
	Centres          []float64
	Nearest          space.Assignment
	Service, Opening float64
}

// Measure returns the plan with the given centres.
func (in *Instance) Measure(centres []float64, threads int) *Plan {
	plan := &Plan{}
	plan.set(in, centres, threads)
	return plan
}

// set reuses the plan's memory.
func (p *Plan) set(in *Instance, centres []float64, threads int) {
	p.Centres = centres
	in.Clients.Assign(&p.Nearest, centres, threads)
	p.Service = in.Metric.Service(in.Demand, p.Nearest.Square, threads).Paid
	p.Opening = in.OpenCost * float64((len(centres)-len(in.Existing))/in.dim())
}

// Cost is the whole cost.
func (p *Plan) Cost() float64 { return p.Service + p.Opening }

// Allows reports whether a plan may have that many centres.
func (in *Instance) Allows(centres []float64) bool {
	count := len(centres) / in.dim()
	return in.Min <= count && count <= in.Max
}
