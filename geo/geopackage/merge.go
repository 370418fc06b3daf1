package geopackage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Merge copies the layers of draft, a file that [Write] made, into the GeoPackage
// at path. Layers that an earlier Write made go if they have the name of a new
// one or are named in replaced. All else is kept; a name that is taken is an error.
//
// It is one SQLite transaction in the file itself, so it is safe while other
// programs have the file open, and a failure changes nothing.
func Merge(ctx context.Context, path, draft string, replaced []string) (err error) {
	db, err := connect(path, "mode=rw&_txlock=immediate&_pragma=trusted_schema(0)&"+waitForLock)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(explainLock(err), db.Close()) }()
	address, err := fileURI(draft, "mode=ro&immutable=1")
	if err != nil {
		return err
	}
	if _, err := db.ExecContext(ctx, "ATTACH ? AS draft", address); err != nil {
		return err
	}
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails after a commit
	m := &merger{ctx: ctx, tx: tx}
	m.merge(replaced)
	if ctx.Err() != nil {
		return ctx.Err()
	} else if m.err != nil {
		return m.err
	}
	return tx.Commit()
}

// A merger keeps the first error and then does nothing, so that each step need not check.
type merger struct {
	ctx context.Context
	tx  *sql.Tx
	err error
}

func (m *merger) exec(statement string, args ...any) {
	if m.err == nil {
		_, m.err = m.tx.ExecContext(m.ctx, statement, args...)
	}
}

// list returns the one column, called "value", of a query.
func (m *merger) list(statement string, args ...any) (values []string) {
	var rows []map[string]string
	if m.err == nil {
		rows, m.err = query(m.ctx, m.tx, statement, args...)
	}
	for _, row := range rows {
		values = append(values, row["value"])
	}
	return values
}

func (m *merger) has(schema, table string) bool {
	return m.list("SELECT name AS value FROM "+schema+".sqlite_master WHERE name = ? COLLATE NOCASE", table) != nil
}

// create makes a table as the draft defines it, unless it is there.
func (m *merger) create(table string) {
	if !m.has("main", table) {
		for _, definition := range m.list("SELECT sql AS value FROM draft.sqlite_master WHERE name = ?", table) {
			m.exec(definition)
		}
	}
}

// remove deletes rows from one of the tables that a GeoPackage may lack.
func (m *merger) remove(table, condition, layer string) {
	if m.has("main", table) {
		m.exec("DELETE FROM main."+table+" WHERE table_name = ?1 COLLATE NOCASE AND "+condition, layer)
	}
}

func (m *merger) merge(replaced []string) {
	written := m.list("SELECT table_name AS value FROM draft.gpkg_contents ORDER BY rowid")
	var earlier []string
	if m.err == nil {
		earlier, m.err = earlierLayers(m.ctx, m.tx, written, replaced)
	}
	for _, layer := range earlier {
		switch {
		case slices.Contains(written, layer):
			m.dropTable(layer)
		case m.inView(layer): // without the table, the user's view would be broken
			m.exec("DELETE FROM main." + quote(layer))
			m.remove("gpkg_ogr_contents", "true", layer)
		default:
			m.dropTable(layer)
			for _, table := range []string{"gpkg_metadata_reference", "gpkg_data_columns", "gpkg_extensions", "gpkg_geometry_columns", "gpkg_contents"} {
				m.remove(table, "true", layer)
			}
		}
	}
	m.create("gpkg_geometry_columns")
	m.addSystems()
	for _, layer := range written {
		m.copyLayer(layer)
	}
}

func (m *merger) inView(layer string) bool {
	word := regexp.MustCompile(`(?i)\b` + regexp.QuoteMeta(layer) + `\b`)
	return slices.ContainsFunc(m.list("SELECT sql AS value FROM main.sqlite_master WHERE type = 'view'"), word.MatchString)
}

// dropTable also drops what other programs have derived from a layer's rows.
func (m *merger) dropTable(layer string) {
	m.exec("DROP TABLE main." + quote(layer))
	m.exec("DROP TABLE IF EXISTS main." + quote("rtree_"+layer+"_"+geometryColumn))
	m.remove("gpkg_extensions", "extension_name = 'gpkg_rtree_index'", layer)
	m.remove("gpkg_ogr_contents", "true", layer)
	m.remove("gpkg_metadata_reference", "row_id_value IS NOT NULL", layer)
}

// addSystems adds the CRSs of the new layers. The standard fixes their ids, but some files lack them.
func (m *merger) addSystems() {
	const needed = " srs_id IN (SELECT srs_id FROM draft.gpkg_contents)"
	columns := "srs_name, srs_id, organization, organization_coordsys_id, definition"
	values := columns
	if m.list("SELECT name AS value FROM pragma_table_info('gpkg_spatial_ref_sys', 'main') WHERE name = 'definition_12_063'") != nil {
		columns += ", definition_12_063"
		values += ", 'undefined'"
	}
	m.exec("INSERT INTO main.gpkg_spatial_ref_sys (" + columns + ") SELECT " + values + " FROM draft.gpkg_spatial_ref_sys WHERE" +
		needed + " AND srs_id NOT IN (SELECT srs_id FROM main.gpkg_spatial_ref_sys)")
	other := m.list("SELECT srs_name AS value FROM main.gpkg_spatial_ref_sys WHERE"+needed+
		" AND srs_id = ?1 AND upper(organization) = 'EPSG' AND organization_coordsys_id <> ?1", wgs84SRS)
	if other != nil {
		m.err = fmt.Errorf("it gives the id of WGS 84 to the CRS %q; choose another file", other[0])
	}
}

// copyLayer keeps the title, description and notes that the user gave to the layer's forerunner.
func (m *merger) copyLayer(layer string) {
	m.create(layer)
	m.exec("INSERT INTO main." + quote(layer) + " SELECT * FROM draft." + quote(layer))

	const refreshed = "data_type, last_change, min_x, min_y, max_x, max_y, srs_id"
	m.remove("gpkg_contents", "table_name <> ?1", layer)
	m.exec(`INSERT INTO main.gpkg_contents (table_name, data_type, identifier)
		SELECT ?1, 'features', (SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM main.gpkg_contents WHERE identifier = ?1))
		WHERE NOT EXISTS (SELECT 1 FROM main.gpkg_contents WHERE table_name = ?1)`, layer)
	m.exec("UPDATE main.gpkg_contents SET ("+refreshed+") = (SELECT "+refreshed+" FROM draft.gpkg_contents WHERE table_name = ?1) WHERE table_name = ?1", layer)
	// Ours, such as a credit to the source of the roads, is added to the user's.
	m.exec(`UPDATE main.gpkg_contents AS old SET description = trim(coalesce(old.description, '') || ' ' || new.description)
		FROM draft.gpkg_contents AS new WHERE old.table_name = ?1 AND new.table_name = ?1
		AND NOT instr(coalesce(old.description, ''), new.description)`, layer)
	m.copyRows("gpkg_geometry_columns", "true", layer, "column_name", "geometry_type_name", "srs_id", "z", "m")

	const columnIsGone = "column_name NOT IN (SELECT name FROM pragma_table_info(?1, 'main'))"
	m.remove("gpkg_metadata_reference", columnIsGone, layer)
	m.remove("gpkg_data_columns", "(mime_type = 'application/json' OR "+columnIsGone+")", layer)
	if m.has("draft", "gpkg_data_columns") {
		m.exec(schemaExtension)
		m.copyRows("gpkg_data_columns", "column_name IN (SELECT column_name FROM draft.gpkg_data_columns WHERE table_name = ?1)", layer, "column_name", "mime_type")
	}
}

// copyRows puts the draft's rows about a layer in place of those that meet a condition.
func (m *merger) copyRows(table, condition, layer string, columns ...string) {
	list := "table_name, " + strings.Join(columns, ", ")
	m.remove(table, condition, layer)
	m.exec("INSERT INTO main."+table+" ("+list+") SELECT "+list+" FROM draft."+table+" WHERE table_name = ?", layer)
}
