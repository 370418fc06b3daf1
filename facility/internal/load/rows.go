package load

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load/stray"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// Rows is the part of a layer that a run uses.
type Rows struct {
	Layer   *geo.Layer
	Points  []orb.Point
	Invalid int // rows left out by --skip-invalid

	// One for each of Points, or nil where no field was named.
	Demand, Load               []float64
	Opening, Capacity, MinLoad []float64
	Fixed                      []bool
	Keys, SiteKeys             []string // by which a matrix names a row as a point, and as a site

	label *int // the field that names the rows

	kept []int32 // positions in Layer.Points; nil is all
}

// Index returns the position in the layer of Points[i].
func (r *Rows) Index(i int) int {
	if r.kept == nil {
		return i
	}
	return int(r.kept[i])
}

// Row returns the row in the file of Points[i].
func (r *Rows) Row(i int) int { return r.Layer.Row(r.Index(i)) }

// Name stands for the layer in a message.
func (r *Rows) Name() message.Layer { return message.Layer(r.Layer.Name) }

// DemandOf returns the demand of Points[i].
func (r *Rows) DemandOf(i int) float64 {
	if r.Demand == nil {
		return 1
	}
	return r.Demand[i]
}

// LoadOf returns what Points[i] uses of a site's capacity.
func (r *Rows) LoadOf(i int) float64 {
	if r.Load == nil {
		return r.DemandOf(i)
	}
	return r.Load[i]
}

// Placed reports whether a point has coordinates, which with a matrix it need not.
func Placed(p orb.Point) bool { return !math.IsNaN(p[0]) }

// takeRows checks the named fields of a layer and returns its usable rows. Of a
// result of ours, with all its layers in one collection, it takes those of one role.
func takeRows(layer *geo.Layer, role string, columns []column, skipInvalid bool, warnings *message.Warnings) (*Rows, error) {
	r := &Rows{Layer: layer, Points: layer.Points}
	addWarningsOf(layer, warnings)
	if len(layer.Points) == 0 {
		return nil, message.Errorf("%v has no rows with a location", r.Name())
	}
	left := otherRoles(layer, role)
	if !slices.Contains(left, false) {
		if role == "site" {
			return nil, message.Errorf("%v is a geokm result without its sites; give one that has that layer", r.Name())
		}
		clear(left) // a layer of sites may well be the demand of a second tier
	}

	var first error
	for _, column := range columns {
		if column.field == "" {
			continue
		}
		field, err := layer.Field(column.field)
		if err != nil {
			return nil, message.Errorf("%v (%s): %w", column.option, column.meaning, err)
		}
		for _, fault := range column.read(r, field) {
			if left[fault.Index] {
				continue
			}
			if first == nil {
				first = layer.Explain(field, fault)
			}
			if !skipInvalid {
				return nil, message.Errorf("%w\n%v is %s; correct the row, or skip such rows with --skip-invalid", first, column.option, column.meaning)
			}
			left[fault.Index] = true
			r.Invalid++
		}
	}

	r.leaveOut(left)
	switch {
	case len(r.Points) == 0:
		return nil, message.Errorf("%w\n--skip-invalid leaves no rows at all", first)
	case r.Invalid > 0:
		warnings.Add("skipped %s with an unusable value, such as %v", words.Count(r.Invalid, "row"), first)
	}
	*warnings = append(*warnings, stray.Warnings(layer.Name, r.Points, r.Row, layer.Planar)...)
	return r, nil
}

func addWarningsOf(layer *geo.Layer, warnings *message.Warnings) {
	*warnings = append(*warnings, layer.Notes()...)
}

// leaveOut drops the marked ones of Points.
func (r *Rows) leaveOut(left []bool) {
	if !slices.Contains(left, true) {
		return
	}
	staying, kept := make([]int32, 0, len(left)), make([]int32, 0, len(left))
	for i, out := range left {
		if !out {
			staying, kept = append(staying, int32(i)), append(kept, int32(r.Index(i)))
		}
	}
	r.kept, r.Points, r.Fixed = kept, pick(r.Points, staying), pick(r.Fixed, staying)
	r.Keys, r.SiteKeys = pick(r.Keys, staying), pick(r.SiteKeys, staying)
	for _, values := range []*[]float64{&r.Demand, &r.Load, &r.Opening, &r.Capacity, &r.MinLoad} {
		*values = pick(*values, staying)
	}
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
			case `"site"`, `"assignment"`, `"area"`, `"link"`, `"candidate"`:
				other[i] = string(value) != wanted
			}
			break
		}
	}
	return other
}
