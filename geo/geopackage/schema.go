package geopackage

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/geokm/geokm/projection"
)

// A featureTable is a layer as the GeoPackage describes it. A table of attributes names no geometry.
type featureTable struct {
	name, geometry, srs string
	columns             []column // all but the geometry
}

type column struct {
	name string
	kind string // the declared type in capitals, or JSON
	key  bool
}

// query returns a small result as text, each row by column name.
func query(ctx context.Context, db querier, statement string, args ...any) ([]map[string]string, error) {
	const most = 100_000 // a table may be a view that never ends
	rows, err := db.QueryContext(ctx, fmt.Sprintf("%s LIMIT %d", statement, most), args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	cells := make([]any, len(names))
	for i := range cells {
		cells[i] = new(sql.NullString)
	}
	var result []map[string]string
	for rows.Next() {
		if err := rows.Scan(cells...); err != nil {
			return nil, err
		}
		row := map[string]string{}
		for i, name := range names {
			row[strings.ToLower(name)] = cells[i].(*sql.NullString).String
		}
		result = append(result, row)
	}
	return result, rows.Err()
}

// featureTables returns the layers that have geometry, by name, without their columns.
func featureTables(ctx context.Context, db *sql.DB) ([]featureTable, error) {
	if present, err := hasTable(ctx, db, "gpkg_geometry_columns"); !present {
		return nil, err
	}
	rows, err := query(ctx, db, "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns")
	var tables []featureTable
	for _, row := range rows {
		tables = append(tables, featureTable{name: row["table_name"], geometry: row["column_name"], srs: row["srs_id"]})
	}
	slices.SortStableFunc(tables, func(a, b featureTable) int { return cmp.Compare(a.name, b.name) })
	return tables, err
}

func (t *featureTable) loadColumns(ctx context.Context, db *sql.DB) error {
	rows, err := query(ctx, db, "SELECT name, type, pk FROM pragma_table_xinfo(?) ORDER BY cid", t.name)
	if err != nil {
		return err
	}
	// Most files lack this table.
	nested, _ := query(ctx, db, "SELECT column_name FROM gpkg_data_columns WHERE table_name = ? AND mime_type = 'application/json'", t.name)
	found := t.geometry == "" && len(rows) > 0
	for _, row := range rows {
		c := column{name: row["name"], kind: strings.ToUpper(row["type"]), key: row["pk"] == "1"}
		if slices.ContainsFunc(nested, func(n map[string]string) bool { return n["column_name"] == c.name }) {
			c.kind = "JSON"
		}
		if strings.EqualFold(c.name, t.geometry) {
			found = true
		} else {
			t.columns = append(t.columns, c)
		}
	}
	if !found {
		return fmt.Errorf("the layer %q or its geometry column %q is missing", t.name, t.geometry)
	}
	return nil
}

// crs returns the table's CRS as a code or WKT, or "" if it is undefined.
func (t *featureTable) crs(ctx context.Context, db *sql.DB) (string, error) {
	rows, err := query(ctx, db, "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?", t.srs)
	if len(rows) == 0 || t.srs == "0" || t.srs == "-1" || strings.EqualFold(rows[0]["srs_name"], "Undefined SRS") {
		return "", err
	}
	row := rows[0]
	var forms []string
	if strings.EqualFold(row["organization"], "EPSG") {
		forms = append(forms, "EPSG:"+row["organization_coordsys_id"])
	}
	for _, wkt := range []string{row["definition_12_063"], row["definition"]} {
		if wkt != "" && !strings.EqualFold(wkt, "undefined") {
			forms = append(forms, wkt)
		}
	}
	last := ""
	for _, last = range forms {
		if _, err := projection.ParseCRS(last); err == nil {
			break
		}
	}
	return last, nil
}

// selection returns the statement that reads the geometry and then the columns.
func (t *featureTable) selection() string {
	list, order := quote(t.geometry), ""
	if t.geometry == "" {
		list = "NULL"
	}
	for _, c := range t.columns {
		// The plus hides the declared type, by which the driver would rewrite dates.
		list += ", +" + quote(c.name)
		if c.key {
			order = " ORDER BY " + quote(c.name)
		}
	}
	return "SELECT " + list + " FROM " + quote(t.name) + order
}
