package output

import (
	"slices"
	"strings"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/geo"
)

// A field is one of our own columns in a layer, with its value for feature i.
type field struct {
	geo.Column
	value func(i int) geo.Value
}

func integer(name string, value func(int) int) field {
	return field{geo.Column{Name: name, Type: geo.Integer}, func(i int) geo.Value { return geo.IntegerValue(value(i)) }}
}

// ordinal is for a row or an id, where 0 is null.
func ordinal(name string, value func(int) int) field {
	return field{geo.Column{Name: name, Type: geo.Integer}, func(i int) geo.Value {
		if n := value(i); n > 0 {
			return geo.IntegerValue(n)
		}
		return geo.Value{}
	}}
}

// number is written as null where it is NaN or infinite.
func number(name string, value func(int) float64) field {
	return field{geo.Column{Name: name, Type: geo.Real}, func(i int) geo.Value { return geo.RealValue(value(i)) }}
}

func boolean(name string, value func(int) bool) field {
	return field{geo.Column{Name: name, Type: geo.Boolean}, func(i int) geo.Value { return geo.BooleanValue(value(i)) }}
}

// text is written as null where it is empty.
func text(name string, value func(int) string) field {
	return field{geo.Column{Name: name, Type: geo.Text}, func(i int) geo.Value {
		if s := value(i); s != "" {
			return geo.TextValue(s)
		}
		return geo.Value{}
	}}
}

// Our fields are of two kinds. An input's field gives way to one of the first, as
// input_<name>. One of the second gives way to the input's, as geokm_<name>.
var (
	firmFields = []string{
		"role", "site_id", "row", "opening_cost", "service_cost", "points", "demand_served", "mean_distance", "max_distance", "fixed", "distance",
	}
	yieldingFields = []string{
		"site_name", "closing_cost", "load_served", "utilisation", "share", "second_site_id", "second_distance", "replaces", "swap_cost",
	}
)

// Renamed returns the names that fields of ours take to leave the input's theirs.
// They are the same in every layer.
func Renamed(in *load.Inputs) map[string]string {
	taken := map[string]bool{}
	for _, rows := range append(in.SiteLayers(), in.Points) {
		for _, column := range rows.Layer.Fields() {
			if !isStale(rows.Layer, column.Name) {
				taken[strings.ToLower(column.Name)] = true // a GeoPackage ignores case
			}
		}
	}
	renamed := map[string]string{}
	for _, ours := range yieldingFields {
		for name := ours; taken[name]; {
			name = "geokm_" + name
			renamed[ours] = name
		}
	}
	return renamed
}

// isStale reports whether a field is a figure that we wrote for an earlier plan.
// It gives way as that plan's site_id does, or it would pass for this plan's.
func isStale(layer *geo.Layer, name string) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(layer.Fields(), func(c geo.Column) bool { return c.Name == name })
	}
	plain := strings.TrimPrefix(name, "geokm_")
	if !slices.Contains(yieldingFields, plain) || has("geokm_"+name) || !load.IsResult(layer) {
		return false
	}
	switch plain { // a user's own field of one of these names is ours only beside its companions
	case "share", "load_served", "utilisation":
		return name != plain || plain != "share" && has("load_served") && has("utilisation")
	}
	return has("closing_cost") || has("second_site_id")
}

// newTable makes a layer of n features. Fields that yield come last.
func newTable(geometry string, n int, fields []field, renamed map[string]string, place func(i int, f *geo.Feature)) *geo.Table {
	table := &geo.Table{Geometry: geometry, Len: n}
	for _, f := range fields {
		if slices.Contains(yieldingFields, f.Name) {
			table.Trailing++
		}
		if name, ok := renamed[f.Name]; ok {
			f.Name = name
		}
		table.Columns = append(table.Columns, f.Column)
	}
	table.Feature = func(i int, f *geo.Feature) {
		for n := range fields {
			f.Values[n] = fields[n].value(i)
		}
		place(i, f)
	}
	return table
}

func addRole(table *geo.Table, role string) {
	table.Columns = append([]geo.Column{{Name: "role", Type: geo.Text}}, table.Columns...)
	fill := table.Feature
	table.Feature = func(i int, f *geo.Feature) {
		all := f.Values
		all[0], f.Values = geo.TextValue(role), all[1:]
		fill(i, f)
		f.Values = all
	}
}
