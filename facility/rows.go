package facility

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
)

// rows is the part of a layer that a run uses.
type rows struct {
	layer   *geo.Layer
	kept    []int32 // positions in layer.Points; nil is all
	points  []orb.Point
	invalid int // rows left out by --skip-invalid

	// One for each of points, or nil where no field was named.
	demand, opening []float64
	fixed           []bool
}

// index returns the position in the layer of points[i].
func (s *rows) index(i int) int {
	if s.kept == nil {
		return i
	}
	return int(s.kept[i])
}

// columns names the fields to take from a layer.
type columns struct{ demand, weights, fixed string }

// meanings keep apart the two options that users most often mistake for each other.
var meanings = map[string]string{
	"demand":  "the weight of each point",
	"weights": "the opening cost of each site",
	"fixed":   "the sites that must stay open",
}

// takeRows checks the named fields of a layer and returns its usable rows. Of a
// result of ours, with all its layers in one collection, it takes those of one role.
func (r *request) takeRows(layer *geo.Layer, role string, want columns) (*rows, error) {
	s := &rows{layer: layer, points: layer.Points}
	r.warnings = append(r.warnings, layer.Warnings...)
	if len(layer.Points) == 0 {
		return nil, fmt.Errorf("%s has no rows with a location", layer.Name)
	}
	left := otherRoles(layer, role)
	if !slices.Contains(left, false) {
		if role == "site" {
			return nil, fmt.Errorf("%s is a geokm result without its sites; give one that has that layer", layer.Name)
		}
		clear(left) // a layer of sites may well be the demand of a second tier
	}

	var first error
	for _, column := range []struct{ option, field string }{{"demand", want.demand}, {"weights", want.weights}, {"fixed", want.fixed}} {
		if column.field == "" {
			continue
		}
		field, err := layer.Field(column.field)
		if err != nil {
			return nil, fmt.Errorf("--%s (%s): %w", column.option, meanings[column.option], err)
		}
		for _, fault := range s.load(column.option, field) {
			if left[fault.Index] {
				continue
			}
			if first == nil {
				first = layer.Explain(field, fault)
			}
			if !r.SkipInvalid {
				return nil, fmt.Errorf("%w\n--%s is %s; correct the row, or skip such rows with --skip-invalid", first, column.option, meanings[column.option])
			}
			left[fault.Index] = true
			s.invalid++
		}
	}

	s.leaveOut(left)
	switch {
	case len(s.points) == 0:
		return nil, fmt.Errorf("%w\n--skip-invalid leaves no rows at all", first)
	case s.invalid > 0:
		r.warn("skipped %s with an unusable value, such as %v", count(s.invalid, "row"), first)
	}
	return s, nil
}

// load reads the field behind an option and returns its faults in row order.
func (s *rows) load(option string, field int) (faults []geo.Fault) {
	if option == "fixed" {
		s.fixed, faults = s.layer.Booleans(field)
		return faults
	}
	numbers, faults := s.layer.Numbers(field)
	for i, x := range numbers {
		if x < 0 {
			faults = append(faults, geo.Fault{Index: i, Reason: "is negative"})
		} else if x == 0 {
			numbers[i] = 0 // not -0, which would show in the output
		}
	}
	slices.SortFunc(faults, func(a, b geo.Fault) int { return a.Index - b.Index })
	if option == "demand" {
		s.demand = numbers
	} else {
		s.opening = numbers
	}
	return faults
}

func (s *rows) leaveOut(left []bool) {
	if !slices.Contains(left, true) {
		return
	}
	s.kept = make([]int32, 0, len(left))
	for i, out := range left {
		if !out {
			s.kept = append(s.kept, int32(i))
		}
	}
	s.points, s.fixed = pick(s.points, s.kept), pick(s.fixed, s.kept)
	s.demand, s.opening = pick(s.demand, s.kept), pick(s.opening, s.kept)
}

func pick[T any](all []T, kept []int32) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(kept))
	for i, from := range kept {
		picked[i] = all[from]
	}
	return picked
}

// otherRoles marks the rows of a result of ours that have another role than the
// one wanted. Rows that a user has added to it, with no role, are not marked.
func otherRoles(layer *geo.Layer, role string) []bool {
	other := make([]bool, len(layer.Points))
	if !hasFields(layer, "role", "site_id") {
		return other
	}
	roleField, _ := layer.Field("role")
	wanted := `"` + role + `"`
	for i := range other {
		for field, value := range layer.Properties(i) {
			if field != roleField {
				continue
			}
			switch string(value) {
			case `"site"`, `"assignment"`, `"area"`, `"link"`:
				other[i] = string(value) != wanted
			}
			break
		}
	}
	return other
}
