package output

import (
	"context"
	"io"

	"github.com/geokm/geokm/facility/internal/compare"
	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo/file"
)

// Comparison is two plans, with what their map says.
type Comparison struct {
	*compare.Comparison
	Words Words
}

// Write writes the figures and the map to a folder, if there is one. It returns their paths.
func (c *Comparison) Write(ctx context.Context, d *Destination, figures any) ([]string, error) {
	if d.kind == toStream {
		return []string{}, nil
	}
	return d.deliver(ctx, nil, []file.Output{
		{Path: d.inFolder(comparisonFile), Write: func(w io.Writer) error { return writeJSON(w, figures) }},
		{Path: d.inFolder(mapFile), Write: c.writeMap},
	}, Summaries{})
}

func (c *Comparison) writeMap(w io.Writer) error {
	picture := &report.Plan{Title: c.Words.Title, Planar: c.After.Trips.Layer.Planar, Unit: c.Unit, Facts: c.Words.Facts, Warnings: c.Words.Warnings}
	for _, site := range c.After.Sites {
		picture.Sites = append(picture.Sites, report.Site{At: site.At, Fixed: site.InBoth, Demand: site.Demand})
	}
	for _, point := range c.After.Points {
		site := int32(-1)
		if len(point.Trips) > 0 {
			site = int32(point.Trips[0].Site)
		}
		picture.Points, picture.SiteOf = append(picture.Points, point.At), append(picture.SiteOf, site)
	}
	return report.WriteMap(w, picture)
}
