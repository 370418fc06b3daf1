package load

import (
	"slices"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
)

// A column is the field that an option names.
type column struct {
	option  message.Option
	field   string // "" if the option was not given
	meaning string // keeps apart the options that users mistake for each other
	// read stores the field's values, and returns its faults in row order.
	read func(rows *Rows, field int) []geo.Fault
}

// pointColumns are read from the input.
func (s *Spec) pointColumns() []column {
	return []column{
		{"demand", s.Demand, "the weight of each point", func(r *Rows, field int) (faults []geo.Fault) {
			r.Demand, faults = amounts(r.Layer, field)
			return faults
		}},
	}
}

// candidateColumns are read from the layer of candidates.
func (s *Spec) candidateColumns() []column {
	return []column{
		{"weights", s.Weights, "the opening cost of each site", func(r *Rows, field int) (faults []geo.Fault) {
			r.Opening, faults = amounts(r.Layer, field)
			return faults
		}},
		{"fixed", s.Fixed, "the sites that must stay open", func(r *Rows, field int) (faults []geo.Fault) {
			r.Fixed, faults = r.Layer.Booleans(field)
			return faults
		}},
	}
}

// amounts reads a field of numbers that may not be negative.
func amounts(layer *geo.Layer, field int) ([]float64, []geo.Fault) {
	numbers, faults := layer.Numbers(field)
	for i, x := range numbers {
		if x < 0 {
			faults = append(faults, geo.Fault{Index: i, Reason: "is negative"})
		} else if x == 0 {
			numbers[i] = 0 // not -0, which would show in the output
		}
	}
	slices.SortFunc(faults, func(a, b geo.Fault) int { return a.Index - b.Index })
	return numbers, faults
}
