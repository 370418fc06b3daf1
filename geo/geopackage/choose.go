package geopackage

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/geokm/geokm/geo/internal/choose"
)

// choose returns the wanted layer with its columns. A table without geometry
// counts only if it is asked for, or if there is no other kind.
func (r *reader) choose(ctx context.Context, db *sql.DB, wanted string) (*featureTable, error) {
	tables, err := featureTables(ctx, db)
	if err != nil {
		return nil, r.damaged(ctx, err)
	}
	if len(tables) == 0 || wanted != "" {
		plain, err := attributeTables(ctx, db)
		if err != nil {
			return nil, r.damaged(ctx, err)
		}
		tables = append(tables, plain...)
	}
	if len(tables) == 0 {
		return nil, fmt.Errorf("%s is a database with no GeoPackage layer of features; if it is SpatiaLite, convert it with: ogr2ogr OUTPUT.gpkg INPUT", r.name)
	}
	names := make([]string, len(tables))
	for i, t := range tables {
		names[i] = t.name
	}
	chosen, err := choose.Layer(r.name, names, wanted)
	if err != nil {
		return nil, err
	}
	if err := tables[chosen].loadColumns(ctx, db); err != nil {
		return nil, r.damaged(ctx, err)
	}
	return &tables[chosen], nil
}

// attributeTables returns the tables and views that are listed without geometry, but for QGIS's own.
func attributeTables(ctx context.Context, db *sql.DB) ([]featureTable, error) {
	if present, err := hasTable(ctx, db, "gpkg_contents"); !present {
		return nil, err
	}
	rows, err := query(ctx, db, `SELECT table_name FROM gpkg_contents WHERE data_type IN ('attributes', 'aspatial')
		AND table_name NOT IN ('layer_styles', 'qgis_projects') ORDER BY 1`)
	var tables []featureTable
	for _, row := range rows {
		tables = append(tables, featureTable{name: row["table_name"]})
	}
	return tables, err
}
