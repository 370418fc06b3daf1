package load

import (
	"math"
	"slices"
	"strconv"
	"strings"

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
		{"load", s.Load, "what each point uses of a site's capacity", func(r *Rows, field int) (faults []geo.Fault) {
			r.Load, faults = amounts(r.Layer, field)
			return faults
		}},
		{"key", s.Key, "what the matrix calls each point", func(r *Rows, field int) (faults []geo.Fault) {
			r.Keys, faults = keys(r.Layer, field)
			return faults
		}},
	}
}

// candidateColumns are read from the layer of candidates.
func (s *Spec) candidateColumns(layer *geo.Layer) []column {
	return append([]column{
		{"weights", s.Weights, "the opening cost of each site", func(r *Rows, field int) (faults []geo.Fault) {
			r.Opening, faults = amounts(r.Layer, field)
			return faults
		}},
		{"fixed", s.Fixed, "the sites that must stay open", func(r *Rows, field int) (faults []geo.Fault) {
			r.Fixed, faults = r.Layer.Booleans(field)
			return faults
		}},
	}, s.siteColumns(layer)...)
}

// siteColumns are read from every layer of sites.
func (s *Spec) siteColumns(layer *geo.Layer) []column {
	return []column{
		{"capacity", fieldOf(s.Capacity, layer), "the most load at each site", func(r *Rows, field int) (faults []geo.Fault) {
			r.Capacity, faults = limits(r.Layer, field, math.Inf(1))
			return faults
		}},
		{"min-load", fieldOf(s.MinLoad, layer), "the least load at each site", func(r *Rows, field int) (faults []geo.Fault) {
			r.MinLoad, faults = limits(r.Layer, field, 0)
			return faults
		}},
		{"site-key", s.SiteKey, "what the matrix calls each site", func(r *Rows, field int) (faults []geo.Fault) {
			r.SiteKeys, faults = keys(r.Layer, field)
			return faults
		}},
	}
}

// fieldOf returns the field that an option's value names, or "" if the value is
// a number. A field that is called, say, 2030 comes before that number.
func fieldOf(value string, layer *geo.Layer) string {
	if math.IsNaN(numberOr(value, math.NaN())) || hasFields(layer, value) {
		return value
	}
	return ""
}

func numberOr(text string, otherwise float64) float64 {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return otherwise
	}
	return x
}

// CheckLimits refuses the limits on load that are wrong whatever the data holds.
func (s *Spec) CheckLimits() error {
	most, least := numberOr(s.Capacity, math.NaN()), numberOr(s.MinLoad, math.NaN())
	switch {
	case most <= 0:
		return message.Errorf("--capacity needs a field or a number above 0, not %q", s.Capacity)
	case least < 0:
		return message.Errorf("--min-load needs a field or a number, 0 or more, not %q", s.MinLoad)
	case least > most:
		return message.Errorf("--min-load %s is above --capacity %s", s.MinLoad, s.Capacity)
	case s.FreeCentres && (s.Capacity != "" && math.IsNaN(most) || s.MinLoad != "" && math.IsNaN(least)):
		return message.Errorf("cluster's centres have no fields, so --capacity and --min-load need numbers")
	}
	return nil
}

// limits is amounts for a field in which an empty value stands for none.
func limits(layer *geo.Layer, field int, none float64) ([]float64, []geo.Fault) {
	numbers, faults := amounts(layer, field)
	texts := layer.Texts(field)
	return numbers, slices.DeleteFunc(faults, func(fault geo.Fault) bool {
		empty := strings.TrimSpace(texts[fault.Index]) == ""
		if empty {
			numbers[fault.Index] = none
		}
		return empty
	})
}

func keys(layer *geo.Layer, field int) (texts []string, faults []geo.Fault) {
	texts = layer.Texts(field)
	for i := range texts {
		if texts[i] = strings.TrimSpace(texts[i]); texts[i] == "" {
			faults = append(faults, geo.Fault{Index: i, Reason: "is empty"})
		}
	}
	return texts, faults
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
