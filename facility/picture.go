package facility

import (
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo"
)

// picture is the plan as the map and the styles take it.
func (p *Plan) picture(cells []orb.MultiPolygon) *report.Plan {
	q, n, s := p.question, p.network, &p.Summary
	picture := &report.Plan{
		Title: q.title(), Planar: q.Planar, Unit: q.Unit,
		Sites: make([]report.Site, len(n.sites)), Areas: cells, Points: q.input.points, SiteOf: n.siteOf, ShowLinks: q.wants("links"),
		Opening: s.Cost.Opening, Service: s.Cost.Service, LowerBound: s.LowerBound, Gap: s.Gap,
		Unserved: s.Unserved, Facts: p.facts(), Warnings: s.Warnings,
	}
	keys := map[*rows][][]byte{}
	for i, site := range n.sites {
		l := &n.loads[i]
		picture.Sites[i] = report.Site{
			At: site.at, Row: site.row(), Fixed: site.fixed, Points: l.points, Demand: l.demand,
			Opening: site.opening, Service: l.service, MeanDistance: l.meanDistance(), MaxDistance: l.farthest,
		}
		if from := site.from; from != nil {
			if keys[from] == nil {
				keys[from] = quotedNames(from.layer)
			}
			picture.Sites[i].Properties = propertiesOf(from.layer, from.index(site.index), keys[from])
		}
	}
	for _, band := range s.Distance.Bands {
		picture.Bands = append(picture.Bands, report.Band(band))
	}
	picture.Colours = report.Colours(picture.Sites, q.Planar)
	return picture
}

func (q *question) title() string { return filepath.Base(q.input.layer.Name) }

func (p *Plan) facts() []report.Fact {
	q, s := p.question, &p.Summary
	var facts []report.Fact
	add := func(label, value string) { facts = append(facts, report.Fact{Label: label, Value: value}) }
	add("Mean distance", q.length(s.Distance.Mean))
	add("Median distance", q.length(s.Distance.Median))
	add("95% of demand within", q.length(s.Distance.P95))
	add("Largest distance", q.length(s.Distance.Max))
	if s.Existing != nil {
		add("Cost with the existing sites alone", rounded(s.Existing.Cost))
		add("New sites save", rounded(s.Existing.Saved))
		if reached := s.Existing.Unserved - s.Unserved; reached > 0 {
			add("New sites also reach", count(reached, "point"))
		}
	}
	add("Power and rate", fmt.Sprintf("%g and %g", s.Power, s.Rate))
	return facts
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
