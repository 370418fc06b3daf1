package file

import (
	"context"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/table"
)

// Scan hands the rows of the file at path to scan, whatever its format. CSV files and
// workbooks are streamed; any other is first read as a layer.
func Scan(ctx context.Context, path string, options geo.ReadOptions, scan table.Scan) error {
	options.Planar, options.KeepUnplaced, options.FieldsAnyway = true, true, true // no place matters
	visit, streamed := scan.Visit, false
	scan.Visit = func(rows *table.Rows) error {
		streamed = true
		return visit(rows)
	}
	layer, err := open(ctx, source{name: path, path: path, scan: &scan}, options)
	if err != nil || streamed {
		return err
	}
	return scan.Layer(ctx, layer, options)
}
