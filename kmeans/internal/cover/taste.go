package cover

import "math"

// taste says what an exchange of sites is judged by, after the demand in reach.
type taste struct {
	edge    edge
	service func(client int32, square float64) float64
	opening func(from, to int32) float64 // the change in cost; +Inf forbids the exchange
}

// thrift is the taste for the least total cost.
func (s *Solver) thrift(e edge) taste {
	return taste{
		edge:    e,
		service: func(client int32, square float64) float64 { return s.demand[client] * s.in.Metric.Travel(square) },
		opening: func(from, to int32) float64 { return s.in.Opening[to] - s.in.Opening[from] },
	}
}

// evenness is the taste for a short longest distance: a high power lets the farthest clients decide.
func (s *Solver) evenness(e edge) taste {
	return taste{
		edge: e,
		service: func(_ int32, square float64) float64 {
			v := square / max(e.outer, 1e-300)
			v *= v
			v *= v
			v *= v
			return v * v
		},
		opening: func(_, _ int32) float64 { return 0 },
	}
}

// noDearer is the opening term of a taste that only forbids a dearer site.
func (s *Solver) noDearer(from, to int32) float64 {
	if s.in.Opening[to] > s.in.Opening[from] {
		return math.Inf(1)
	}
	return 0
}
