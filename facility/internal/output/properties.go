package output

import (
	"encoding/json"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/render"
)

// ownFields holds the names of each layer's fields, as JSON strings.
type ownFields map[*load.Rows][][]byte

// site returns a site with what its row says of it.
func (f ownFields) site(site load.Site) render.Site {
	shown := render.Site{At: site.At, Row: site.Row(), Name: site.Name()}
	if site.From == nil {
		return shown
	}
	names := f.of(site.From)
	object := []byte{'{'}
	for field, value := range site.From.Layer.Properties(site.From.Index(site.Index)) {
		if len(object) > 1 {
			object = append(object, ',')
		}
		object = append(append(append(object, names[field]...), ':'), value...)
	}
	shown.Properties = append(object, '}')
	return shown
}

func (f ownFields) of(rows *load.Rows) [][]byte {
	if _, known := f[rows]; !known {
		f[rows] = nil
		for _, field := range rows.Layer.Fields() {
			name, _ := json.Marshal(field.Name) // a string cannot fail
			f[rows] = append(f[rows], name)
		}
	}
	return f[rows]
}
