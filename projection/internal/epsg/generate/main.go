// Command generate writes the tables of package epsg from PROJ's database.
//
//	generate PROJ.DB FOLDER
package main

import (
	"database/sql"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	_ "modernc.org/sqlite"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: generate PROJ.DB FOLDER")
	}
	handle, err := sql.Open("sqlite", "file:"+os.Args[1]+"?mode=ro")
	check(err)
	db := database{handle: handle, units: map[string]unit{}}
	for _, r := range db.query(`SELECT code, type, conv_factor FROM unit_of_measure WHERE auth_name = 'EPSG'`) {
		db.units[r[0]] = unit{angle: r[1] == "angle", factor: number(r[2])}
	}
	version := db.query(`SELECT value FROM metadata WHERE key IN ('EPSG.VERSION', 'PROJ.VERSION') ORDER BY key`)
	conversions, methods := db.conversions()
	for name, rows := range map[string][][]string{
		"version.txt":     {{fmt.Sprintf("EPSG %s, from PROJ %s", version[0][0], version[1][0])}},
		"crs.tsv":         db.systems(),
		"conversions.tsv": conversions,
		"methods.tsv":     methods,
		"axes.tsv":        db.axes(),
		"datums.tsv":      db.datums(),
		"shifts.tsv":      db.shifts(),
	} {
		var text strings.Builder
		for _, row := range rows {
			text.WriteString(strings.Join(row, "\t") + "\n")
		}
		check(os.WriteFile(filepath.Join(os.Args[2], name), []byte(text.String()), 0o644))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

type database struct {
	handle *sql.DB
	units  map[string]unit
}

type unit struct {
	angle  bool
	factor float64 // to metres, radians or unity; 0 for the ways of writing degrees
}

// query returns every cell as text, and NULL as "".
func (db database) query(statement string, args ...any) [][]string {
	rows, err := db.handle.Query(statement, args...)
	check(err)
	columns, err := rows.Columns()
	check(err)
	var result [][]string
	for rows.Next() {
		cells, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range cells {
			targets[i] = &cells[i]
		}
		check(rows.Scan(targets...))
		row := make([]string, len(cells))
		for i, cell := range cells {
			row[i] = cell.String
		}
		result = append(result, row)
	}
	check(rows.Err())
	return result
}

// measure converts a value in an EPSG unit to metres, degrees or a plain ratio.
func (db database) measure(value, unitCode string) float64 {
	const sexagesimal = "9110" // DDD.MMSSsss
	v, u := number(value), db.units[unitCode]
	switch {
	case v == 0:
		return 0
	case unitCode == sexagesimal:
		whole, digits, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'f', 11, 64), ".")
		return math.Copysign(number(whole)+number(digits[:2])/60+number(digits[2:4]+"."+digits[4:])/3600, v)
	case u.factor == 0:
		log.Fatalf("cannot convert %s in unit %s", value, unitCode)
	case u.angle:
		return v * u.factor * 180 / math.Pi
	}
	return v * u.factor
}

func number(cell string) float64 {
	if cell == "" {
		return 0
	}
	v, err := strconv.ParseFloat(cell, 64)
	check(err)
	return v
}

// format keeps 13 digits: a hundredth of a millimetre in any length or angle.
func format(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'g', 13, 64)
}
