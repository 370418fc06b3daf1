package facility

import (
	"context"

	"github.com/geokm/geokm/facility/internal/load"
)

// Description is what a file holds, as it would be read for a plan.
type Description struct {
	Format   string             `json:"format"`
	Encoding string             `json:"encoding"`
	CRS      string             `json:"crs"` // the file's own; "" for planar data
	Planar   bool               `json:"planar"`
	Points   int                `json:"points"`  // rows with a location
	Skipped  int                `json:"skipped"` // rows without one
	Extent   []float64          `json:"extent"`  // west, south, east, north; nil without points
	Fields   []FieldDescription `json:"fields"`
	Warnings []string           `json:"warnings"`
}

// FieldDescription is what a field holds, over the rows with a location.
type FieldDescription struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"`    // "text", "integer", "real", "boolean" or "json"
	Empty   int      `json:"empty"`   // values that are missing, null or ""
	Numbers int      `json:"numbers"` // values that are numbers, even if written as text
	Min     *float64 `json:"min"`     // of those; nil without any
	Max     *float64 `json:"max"`
	Example string   `json:"example"` // the first other value, as JSON and cut short; or ""
}

// Inspect reads Options.Input with the options for reading, and describes it.
// A layer with no points is no error. If the rows can be read but not placed,
// the error says why, and the description still lists the fields.
func Inspect(ctx context.Context, o Options) (*Description, error) {
	if err := check(inspect, &o, checkCombination, checkValues); err != nil {
		return nil, err
	}
	reader := o.reader()
	reader.Reading.FieldsAnyway = true
	layer, err := reader.Main(ctx, load.Source(o.Input))
	if err != nil {
		return nil, err
	}
	d := &Description{
		Format: layer.Format, Encoding: layer.Encoding, CRS: layer.CRS, Planar: layer.Planar,
		Points: len(layer.Points), Skipped: layer.Skipped,
		Fields: []FieldDescription{}, Warnings: append([]string{}, layer.Warnings...),
	}
	if layer.PlaceError != nil {
		d.Points, d.Skipped = 0, d.Points+d.Skipped
	}
	if extent := layer.Extent(); d.Points > 0 {
		d.Extent = []float64{extent.Min[0], extent.Min[1], extent.Max[0], extent.Max[1]}
	}
	for _, s := range layer.Summarize() {
		field := FieldDescription{Name: s.Name, Type: string(s.Type), Empty: s.Empty, Numbers: s.Numbers, Example: s.Example}
		if s.Numbers > 0 {
			field.Min, field.Max = &s.Min, &s.Max
		}
		d.Fields = append(d.Fields, field)
	}
	return d, layer.PlaceError
}
