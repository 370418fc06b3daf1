package geopackage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/geokm/geokm/geo"
)

// Write writes a GeoPackage with a layer for each table. The same tables give
// the same bytes. The database is built in the folder for temporary files, and
// nothing goes to w until it is complete.
func Write(ctx context.Context, w io.Writer, tables ...*geo.Table) error {
	draft, err := os.CreateTemp("", "geokm-*.gpkg")
	if err != nil {
		return fmt.Errorf("no temporary file for the GeoPackage: %v", err) //nolint:errorlint // unwrapped, it would seem to be about the output
	}
	defer os.Remove(draft.Name())
	defer draft.Close()
	if err := build(ctx, draft.Name(), tables); ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return fmt.Errorf("building the GeoPackage in %s: %w", os.TempDir(), err)
	}
	_, err = io.Copy(w, draft)
	return err
}

func build(ctx context.Context, path string, tables []*geo.Table) (err error) {
	db, err := connect(path, "_pragma=journal_mode(OFF)&_pragma=synchronous(OFF)")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails after a commit
	if _, err := tx.Exec(metadata); err != nil {
		return err
	}
	for _, table := range tables {
		if err := writeTable(ctx, tx, table); err != nil {
			return fmt.Errorf("layer %s: %w", table.Name, err)
		}
	}
	return tx.Commit()
}

var sqlTypes = map[geo.Type]string{geo.Text: "TEXT", geo.Integer: "INTEGER", geo.Real: "REAL", geo.Boolean: "BOOLEAN", geo.JSON: "TEXT"}

func writeTable(ctx context.Context, tx *sql.Tx, table *geo.Table) error {
	const mostColumns = 2000 // in SQLite as GDAL and QGIS build it
	e := newEncoder(table)
	if len(e.columns)+2 > mostColumns {
		return fmt.Errorf("%d fields are more than a GeoPackage holds (%d); write GeoJSON instead", len(e.columns), mostColumns-2)
	}
	geometryType := strings.ToUpper(table.Geometry)
	definitions := []string{tableStart(table.Name) + geometryType}
	for _, c := range e.columns {
		definitions = append(definitions, quote(c.Name)+" "+sqlTypes[c.Type])
	}
	if _, err := tx.Exec(strings.Join(definitions, ", ") + ")"); err != nil {
		return err
	}
	insert, err := tx.Prepare("INSERT INTO " + quote(table.Name) + " VALUES (NULL, ?" + strings.Repeat(", ?", len(e.columns)) + ")")
	if err != nil {
		return err
	}
	defer insert.Close()
	for i := range table.Len {
		row, err := e.row(i)
		if err == nil {
			_, err = insert.Exec(row...)
		}
		if err != nil {
			return fmt.Errorf("feature %d: %w", i+1, err)
		}
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return register(tx, e, geometryType)
}

// register lists a table that has been written in the GeoPackage's metadata.
func register(tx *sql.Tx, e *encoder, geometryType string) error {
	name := e.table.Name
	var west, south, east, north any
	if box := e.extent; box != nil {
		west, south, east, north = box.Min[0], box.Min[1], box.Max[0], box.Max[1]
	}
	if _, err := tx.Exec("INSERT INTO gpkg_contents VALUES (?, 'features', ?, ?, ?, ?, ?, ?, ?, ?)",
		name, name, e.table.Description, lastChange, west, south, east, north, e.srs); err != nil {
		return err
	}
	if _, err := tx.Exec("INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, 0, 0)", name, geometryColumn, geometryType, e.srs); err != nil {
		return err
	}
	for _, c := range e.columns {
		if c.Type != geo.JSON {
			continue
		}
		if _, err := tx.Exec(schemaExtension); err != nil {
			return err
		}
		if _, err := tx.Exec("INSERT INTO gpkg_data_columns (table_name, column_name, mime_type) VALUES (?, ?, 'application/json')", name, c.Name); err != nil {
			return err
		}
	}
	return nil
}
