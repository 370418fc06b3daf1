package geopackage

import (
	"context"
	"database/sql"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/limit"
	"github.com/geokm/geokm/geo/table"
)

// Read reads a layer of the GeoPackage at path: its only one, or the one that
// options.Layer names. A table without geometry is placed by its columns, as a
// CSV file is. Errors call the file name.
func Read(ctx context.Context, name, path string, options geo.ReadOptions) (*geo.Layer, error) {
	r := reader{name: name, room: mostText(path)}
	db, err := connect(path, readOnly(path))
	if err != nil {
		return nil, r.damaged(ctx, err)
	}
	defer db.Close()
	if err := limitLength(ctx, db, limit.Record); err != nil {
		return nil, r.damaged(ctx, err)
	}
	if options.Encoding != "" {
		if r.stray, err = charset.Lookup(options.Encoding); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	t, err := r.choose(ctx, db, options.Layer)
	if err != nil {
		return nil, err
	}
	if t.geometry == "" {
		return r.placeByColumns(ctx, db, t, options)
	}
	layer, err := r.layer(ctx, db, t, options)
	if err == nil && len(layer.Points) == layer.Unplaced && layer.PlaceError == nil { // every geometry is null
		if placed, err := r.placeByColumns(ctx, db, t, options); err == nil && len(placed.Points) > placed.Unplaced {
			return placed, nil
		}
	}
	return layer, err
}

func (r *reader) layer(ctx context.Context, db *sql.DB, t *featureTable, options geo.ReadOptions) (_ *geo.Layer, err error) {
	r.rows = geo.NewBuilder(r.name, options)
	r.rows.Format, r.rows.Encoding = fmt.Sprintf("GeoPackage (layer %q)", t.name), "UTF-8"
	if r.rows.CRS, err = t.crs(ctx, db); err != nil {
		return nil, r.damaged(ctx, err)
	}
	if err := r.read(ctx, db, t); err != nil {
		return nil, err
	}
	return r.rows.Finish()
}

func (r *reader) placeByColumns(ctx context.Context, db *sql.DB, t *featureTable, options geo.ReadOptions) (*geo.Layer, error) {
	rows, err := r.layer(ctx, db, t, geo.ReadOptions{KeepUnplaced: true})
	if err != nil {
		return nil, err
	}
	return table.Place(ctx, rows, options)
}

// readOnly returns the parameters that open a file without changing its folder.
// While QGIS has the file open, its latest edits are in a log, which must be read too.
func readOnly(path string) string {
	// A view may call our functions, which only compute. SQLite denies it its own that do more.
	const parameters = "mode=ro&_pragma=trusted_schema(1)&" + waitForLock
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	}
	for _, log := range []string{"-wal", "-journal"} {
		if _, err := os.Stat(path + log); err == nil {
			return parameters
		}
	}
	return parameters + "&immutable=1"
}

// rowSize is about what a row takes in memory, beside its values.
const rowSize = 64

// mostText returns how much a layer may yield. A view can yield rows for ever.
func mostText(path string) int64 {
	var size int64
	for _, part := range []string{path, path + "-wal"} {
		if info, err := os.Stat(part); err == nil {
			size += info.Size()
		}
	}
	return max(1<<30, limit.Expansion*size)
}

type reader struct {
	name  string
	rows  *geo.Builder
	stray *charset.Charset // of text that is not UTF-8, as the standard says it must be
	value []byte
	room  int64 // for more text
}

func (r *reader) damaged(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if strings.Contains(err.Error(), "no such function") {
		return fmt.Errorf("%s: a view uses a function that geokm lacks (%w); make it a table with: ogr2ogr OUTPUT.gpkg INPUT LAYER", r.name, err)
	}
	return fmt.Errorf("%s cannot be read as a GeoPackage: %w", r.name, err)
}

func (r *reader) read(ctx context.Context, db *sql.DB, table *featureTable) error {
	result, err := db.QueryContext(ctx, table.selection())
	if err != nil {
		return r.damaged(ctx, err)
	}
	defer result.Close()

	var blob sql.RawBytes
	cells := make([]any, len(table.columns))
	into := []any{&blob}
	fields := make([]int, len(cells))
	for i, c := range table.columns {
		into = append(into, &cells[i])
		// A key of another name is a column that the user chose.
		if fields[i] = -1; !c.key || !strings.EqualFold(c.name, "fid") {
			fields[i] = r.rows.Field(c.name)
		}
	}
	for result.Next() {
		if err := result.Scan(into...); err != nil {
			return r.damaged(ctx, err)
		}
		if r.room -= rowSize; r.room < 0 {
			return fmt.Errorf("%s: the layer yields more than 1 GiB and %d times the size of its file, which is the limit", r.name, limit.Expansion)
		}
		for i, cell := range cells {
			r.value = r.appendCell(r.value[:0], cell, table.columns[i].kind)
			if r.room -= int64(len(r.value)); fields[i] >= 0 {
				r.rows.Set(fields[i], r.value)
			} else if _, whole := cell.(int64); whole {
				r.rows.SetID(r.value)
			}
		}
		var g orb.Geometry
		if len(blob) > 0 {
			if g, err = decodeGeometry(blob); err != nil {
				return fmt.Errorf("%s: row %d: %w", r.name, r.rows.Row(), err)
			}
		}
		if err := r.rows.Add(g); err != nil {
			return err
		}
	}
	if err := result.Err(); err != nil {
		return r.damaged(ctx, err)
	}
	return nil
}

// appendCell appends a cell of a column of this declared type as JSON.
func (r *reader) appendCell(dst []byte, cell any, kind string) []byte {
	switch cell := cell.(type) {
	case int64:
		if kind == "BOOLEAN" {
			return strconv.AppendBool(dst, cell != 0)
		}
		return strconv.AppendInt(dst, cell, 10)
	case float64:
		if kind == "FLOAT" && float64(float32(cell)) == cell { // 0.1, not 0.10000000149011612
			cell, _ = strconv.ParseFloat(strconv.FormatFloat(cell, 'g', -1, 32), 64)
		}
		return jsonvalue.AppendReal(dst, cell)
	case string:
		if !utf8.ValidString(cell) {
			cell = r.decode([]byte(cell))
		}
		if kind == "JSON" {
			if value := jsontext.Value(cell); value.Compact() == nil {
				return append(dst, value...)
			}
		}
		return jsonvalue.AppendText(dst, cell)
	case []byte:
		return append(base64.StdEncoding.AppendEncode(append(dst, '"'), cell), '"')
	}
	return append(dst, "null"...)
}

func (r *reader) decode(text []byte) string {
	if r.stray == nil {
		var warning string
		r.stray, warning = charset.Guess(text)
		r.rows.Warn("%s", warning)
	}
	r.rows.Encoding = r.stray.Name()
	return string(r.stray.Append(nil, text))
}
