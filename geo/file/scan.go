package file

import (
	"context"
	"io"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/table"
)

// Scan hands the rows of the file at path to scan, whatever its format. CSV files and
// workbooks are streamed; any other is first read as a layer. If r is not nil it is read
// instead, and path only names it.
func Scan(ctx context.Context, path string, r io.Reader, options geo.ReadOptions, scan table.Scan) error {
	options.Planar, options.KeepUnplaced, options.FieldsAnyway = true, true, true // no place matters
	visit, streamed := scan.Visit, false
	scan.Visit = func(rows *table.Rows) error {
		streamed = true
		return visit(rows)
	}
	var layer *geo.Layer
	var err error
	if r != nil {
		layer, err = read(ctx, source{name: path, scan: &scan}, r, options)
	} else {
		layer, err = open(ctx, source{name: path, path: path, scan: &scan}, options)
	}
	if err != nil || streamed {
		return err
	}
	return scan.Layer(ctx, layer, options)
}
