package matrix

import (
	"context"
	"io"
	"os"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/geo/table"
	"github.com/geokm/geokm/internal/message"
)

// A Source is a matrix file, and what the user said of it.
type Source struct {
	Path     string
	Reader   io.Reader       // unless nil, is read instead, and Path only names it
	Options  geo.ReadOptions // its Layer, Encoding and Decimal
	Fields   []string        // nil, or the columns of the point, the site and the value
	Unit     string          // picks among columns of times and lengths; may be empty
	FromSite bool            // the origins of a table of pairs are the sites; Fields overrides it
	Square   bool            // the points are the last of the sites, so each is 0 from itself even with no coordinates
	Progress func(rows int)  // may be nil
}

type reader struct {
	source        Source
	points, sites *index
	layouts       []layout // still to be tried
}

// Read reads a table of pairs, or a wide one with a row for each point under a header of
// site keys. It reads the file again if the keys fit only another way.
func Read(ctx context.Context, source Source, points, sites Places) (*Matrix, error) {
	r := &reader{source: source, points: newIndex(points), sites: newIndex(sites)}
	first, err := r.scan(ctx)
	if err != nil {
		return nil, err
	}
	p := first
	for r.canRetry() {
		if p.fitsReversed() && !p.turned {
			r.layouts[0].reversed = !r.layouts[0].reversed
			p, err = r.scan(ctx)
			p.turned = true
		} else if p.matched == 0 && len(r.layouts) > 1 {
			r.layouts = r.layouts[1:]
			p, err = r.scan(ctx)
		} else {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	if p.matched == 0 || p.fitsReversed() && !p.turned {
		return nil, first.mismatch()
	}
	return p.finish()
}

// canRetry is false of a pipe, and of columns that the user named.
func (r *reader) canRetry() bool {
	info, err := os.Stat(r.source.Path)
	return r.source.Fields == nil && r.source.Reader == nil && err == nil && (info.Mode().IsRegular() || info.IsDir())
}

// scan reads the file by the first of the layouts.
func (r *reader) scan(ctx context.Context) (*pass, error) {
	p := &pass{reader: r, columns: make([]column, len(r.sites.distinct))}
	given := r.source.Options
	options := geo.ReadOptions{Layer: given.Layer, Encoding: given.Encoding, Decimal: given.Decimal}
	return p, file.Scan(ctx, r.source.Path, r.source.Reader, options, table.Scan{IsHeader: r.isHeader, Visit: func(rows *table.Rows) (err error) {
		if r.layouts == nil {
			if r.layouts, err = r.findLayouts(rows); err != nil {
				return err
			}
		}
		return p.read(rows, r.layouts[0])
	}})
}

func (p *pass) finish() (*Matrix, error) {
	for site := range p.columns {
		if twice := p.columns[site].finish(); twice != nil {
			return nil, message.Errorf("%v: %w", p.name, p.explain(twice, int32(site)))
		}
	}
	if p.values == 0 {
		return nil, message.Errorf("%v has no value for any point and site: all are empty", p.name)
	}
	m := &Matrix{
		Pairs: p.values, Largest: p.largest, Warnings: p.warnings, columns: p.columns,
		siteKey: p.sites.keyOf, pointKey: p.points.keyOf, byKey: group(p.points.keyOf, len(p.points.distinct)),
	}
	m.matchPlaces(p.points.Places, p.sites.Places, p.source.Square)
	p.warnOfKeys(m)
	p.warnOfSharedPlaces(m)
	return m, nil
}
