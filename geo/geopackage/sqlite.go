// Package geopackage reads and writes the feature tables of an OGC GeoPackage.
package geopackage

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"net/url"
	"path/filepath"
	"strings"
	"sync"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// waitForLock outlasts another program's saving of its edits.
const waitForLock = "_pragma=busy_timeout(5000)"

var spatialDriver = sync.OnceValue(newDriver)

// A connector opens the database at a URI.
type connector string

func (c connector) Connect(context.Context) (driver.Conn, error) { return c.Driver().Open(string(c)) }
func (connector) Driver() driver.Driver                          { return spatialDriver() }

// connect opens the database at path, whatever characters that has.
func connect(path, parameters string) (*sql.DB, error) {
	address, err := fileURI(path, parameters)
	if err != nil {
		return nil, err
	}
	db := sql.OpenDB(connector(address))
	db.SetMaxOpenConns(1)
	return db, nil
}

func fileURI(path, parameters string) (string, error) {
	path, err := filepath.Abs(path)
	if path = filepath.ToSlash(path); !strings.HasPrefix(path, "/") {
		path = "/" + path // a Windows drive
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: parameters}).String(), err
}

// quote makes any text an SQL identifier.
func quote(name string) string {
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// limitLength makes a longer value an error rather than an allocation.
func limitLength(ctx context.Context, db *sql.DB, bytes int) error {
	conn, err := db.Conn(ctx) // the only one, which the pool keeps
	if err != nil {
		return err
	}
	defer conn.Close()
	_, err = sqlite.Limit(conn, sqlite3.SQLITE_LIMIT_LENGTH, bytes)
	return err
}
