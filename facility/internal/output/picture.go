package output

import (
	"encoding/json"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo"
)

// picture is the plan as the map and the styles take it.
func (p *Plan) picture(d *Destination, cells []orb.MultiPolygon) *report.Plan {
	in := p.Inputs
	picture := &report.Plan{
		Title: p.Words.Title, Planar: in.Planar, Unit: p.Unit,
		Sites: make([]report.Site, len(p.Sites)), Areas: cells, Points: in.Points.Points, SiteOf: p.Site, ShowLinks: d.Wants("links"),
		Opening: p.Opening, Service: p.All.Service, LowerBound: p.Proof.LowerBound, Gap: p.Proof.Gap,
		Unserved: p.Unserved, Facts: p.Words.Facts, Warnings: p.Words.Warnings,
	}
	keys := map[*load.Rows][][]byte{}
	for i, site := range p.Sites {
		served := &p.Served[i]
		picture.Sites[i] = report.Site{
			At: site.At, Row: site.Row(), Fixed: site.Fixed, Points: served.Points, Demand: served.Demand,
			Opening: site.Opening, Service: served.Service, MeanDistance: served.MeanDistance(), MaxDistance: served.Farthest,
		}
		if from := site.From; from != nil {
			if keys[from] == nil {
				keys[from] = quotedNames(from.Layer)
			}
			picture.Sites[i].Properties = propertiesOf(from.Layer, from.Index(site.Index), keys[from])
		}
	}
	for _, band := range p.Bands {
		picture.Bands = append(picture.Bands, report.Band(band))
	}
	picture.Colours = report.Colours(picture.Sites, in.Planar)
	return picture
}

func quotedNames(layer *geo.Layer) [][]byte {
	names := [][]byte{}
	for _, field := range layer.Fields() {
		name, _ := json.Marshal(field.Name) // a string cannot fail
		names = append(names, name)
	}
	return names
}

// propertiesOf returns a row's own properties as a JSON object.
func propertiesOf(layer *geo.Layer, index int, names [][]byte) []byte {
	object := []byte{'{'}
	for field, value := range layer.Properties(index) {
		if len(object) > 1 {
			object = append(object, ',')
		}
		object = append(append(append(object, names[field]...), ':'), value...)
	}
	return append(object, '}')
}
