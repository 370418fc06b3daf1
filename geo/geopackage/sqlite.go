// Package geopackage reads and writes the feature tables of an OGC GeoPackage.
package geopackage

import (
	"context"
	"database/sql"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// connect opens the database at path, whatever characters that has.
func connect(path, parameters string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if path = filepath.ToSlash(path); !strings.HasPrefix(path, "/") {
		path = "/" + path // a Windows drive
	}
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path, RawQuery: parameters}).String())
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return db, err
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
