// Package epsg looks up CRSs and datums in tables derived from the EPSG dataset. See NOTICE for the credit.
//
// The tables are searched as text, so they cost nothing until a CRS is read. Each names its columns in its first line.
package epsg

import (
	_ "embed"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/wkt"
)

//go:generate go run ./generate /usr/share/proj/proj.db tables

var (
	//go:embed tables/version.txt
	version string
	//go:embed tables/crs.tsv
	crsTable string
	//go:embed tables/conversions.tsv
	conversionTable string
	//go:embed tables/methods.tsv
	methodTable string
	//go:embed tables/axes.tsv
	axesTable string
	//go:embed tables/datums.tsv
	datumTable string
	//go:embed tables/shifts.tsv
	shiftTable string
)

// Version names the edition of the dataset.
func Version() string { return strings.TrimSpace(version) }

// CRS is a geographic, geocentric or projected CRS, or the horizontal part of a compound one.
type CRS struct {
	Name       string
	Datum      Datum
	Directions []string // of the first two axes
	Unit       float64  // of the axes, in metres or degrees

	Method     string // empty unless projected
	MethodCode int
	Parameters map[int]float64 // by EPSG code, in degrees and metres
}

// Datum is a geodetic datum.
type Datum struct {
	datum.Datum
	Name          string
	PrimeMeridian float64 // degrees east of Greenwich
}

// FindCRS returns the CRS with a code.
func FindCRS(code int) (CRS, bool) {
	row := find(crsTable, strconv.Itoa(code))
	if row == nil {
		return CRS{}, false
	}
	axes := find(axesTable, row[3])
	crs := CRS{Name: row[1], Datum: readDatum(find(datumTable, row[2])), Directions: axes[1:3], Unit: number(axes[3])}
	if conversion := find(conversionTable, row[4]); conversion != nil {
		method := find(methodTable, conversion[1])
		crs.Method, crs.MethodCode, crs.Parameters = method[1], int(number(method[0])), map[int]float64{}
		for i, parameter := range method[2:] {
			crs.Parameters[int(number(parameter))] = number(conversion[2+i])
		}
	}
	return crs, true
}

// FindDatum returns the datum with a code.
func FindDatum(code int) (Datum, bool) {
	row := find(datumTable, strconv.Itoa(code))
	if row == nil {
		return Datum{}, false
	}
	return readDatum(row), true
}

// DatumsNamed returns the datums that EPSG, OGC or ESRI call by a name, or whose geographic CRS they do.
// Those in current use come first.
func DatumsNamed(name string) []Datum {
	key := NameKey(name)
	var found []Datum
	for line := range strings.Lines(datumTable) {
		if key != "" && strings.Contains(line, key) {
			if row := fields(line); slices.Contains(strings.Fields(row[5]), key) && row[0] != "code" {
				found = append(found, readDatum(row))
			}
		}
	}
	return found
}

// NameKey is the form in which the table holds a datum's names: without ESRI's prefixes or punctuation.
func NameKey(name string) string {
	name = strings.TrimPrefix(strings.TrimPrefix(strings.ToUpper(name), "D_"), "GCS_")
	return strings.TrimSuffix(wkt.Key(name), "ensemble")
}

func readDatum(row []string) Datum {
	d := Datum{Name: row[1], PrimeMeridian: number(row[4])}
	d.Ellipsoid.SemiMajor = number(row[2])
	if inverse := number(row[3]); inverse != 0 {
		d.Ellipsoid.Flattening = 1 / inverse
	}
	for shift := range rows(shiftTable, row[0]) {
		s := datum.Shift{Area: datum.Area{
			West: number(shift[3]), South: number(shift[4]), East: number(shift[5]), North: number(shift[6]),
		}}
		for i := range s.Helmert {
			s.Helmert[i] = number(shift[7+i])
		}
		if len(shift) > 14 {
			s.Offset = [2]float64{number(shift[14]), number(shift[15])}
		}
		d.Shifts = append(d.Shifts, s)
	}
	return d
}

// rows yields the rows of a table whose first column is key.
func rows(table, key string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for rest := table; ; {
			at := strings.Index(rest, "\n"+key+"\t")
			if at < 0 {
				return
			}
			rest = rest[at+1:]
			if !yield(fields(rest[:strings.IndexByte(rest, '\n')])) {
				return
			}
		}
	}
}

func find(table, key string) []string {
	for row := range rows(table, key) {
		return row
	}
	return nil
}

func fields(line string) []string { return strings.Split(strings.TrimRight(line, "\r\n"), "\t") }

// number reads a cell that the generator wrote, so it cannot be malformed.
func number(cell string) float64 {
	v, _ := strconv.ParseFloat(cell, 64)
	return v
}
