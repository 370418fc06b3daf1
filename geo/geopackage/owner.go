package geopackage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// CheckMerge tells, changing nothing, whether [Merge] would refuse to put the
// layers named in written into the database at path.
func CheckMerge(ctx context.Context, path string, written, replaced []string) error {
	db, err := connect(path, readOnly(path))
	if err != nil {
		return err
	}
	defer db.Close()
	_, err = earlierLayers(ctx, db, written, replaced)
	return explainLock(err)
}

// earlierLayers returns those of the named layers that an earlier Write made.
// It refuses a database in which writing would cost the user anything else.
func earlierLayers(ctx context.Context, db querier, written, replaced []string) ([]string, error) {
	if present, err := hasTable(ctx, db, "gpkg_contents"); err != nil {
		return nil, err
	} else if !present {
		return nil, errors.New("it is a database but not a GeoPackage; choose another name")
	}
	var earlier []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(written, replaced)))) {
		found, err := query(ctx, db, `SELECT name, sql, (SELECT +last_change FROM main.gpkg_contents WHERE table_name = name) AS changed
			FROM main.sqlite_master WHERE type <> 'trigger' AND name = ? COLLATE NOCASE`, name)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			continue
		}
		// Every release starts a table with these very words. GDAL, also in a copy of ours, quotes the columns.
		ours := strings.HasPrefix(found[0]["sql"], tableStart(name))
		switch {
		case ours && found[0]["changed"] == lastChange:
			earlier = append(earlier, name)
		case ours:
			return nil, fmt.Errorf("its layer %q has been edited since geokm wrote it; rename or delete that layer, or choose another file", name)
		case slices.Contains(written, name):
			return nil, fmt.Errorf("it has a layer %q that geokm did not write; rename that layer, or choose another file", found[0]["name"])
		}
	}
	return earlier, nil
}

// tableStart is how the definition of a written table begins. It must never
// change, since it is how a layer is known to be ours.
func tableStart(name string) string {
	return "CREATE TABLE " + quote(name) + " (" + keyColumn + " INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, " + geometryColumn + " "
}

// A querier is a database or a transaction.
type querier interface {
	QueryContext(ctx context.Context, statement string, args ...any) (*sql.Rows, error)
}

func hasTable(ctx context.Context, db querier, name string) (bool, error) {
	found, err := query(ctx, db, "SELECT 1 FROM main.sqlite_master WHERE lower(name) = ?", name)
	return len(found) > 0, err
}

func explainLock(err error) error {
	const primaryCode = 0xff
	if failure, ok := errors.AsType[*sqlite.Error](err); ok && failure.Code()&primaryCode == sqlite3.SQLITE_BUSY {
		return errors.New("another program has it locked; save or close it there, or choose another name")
	}
	return err
}
