package file

import (
	"bytes"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo/osm"
	"github.com/geokm/geokm/internal/message"
)

// A format is what the start of a file shows it to be.
type format int

const (
	csvFormat format = iota
	geojsonFormat
	shapefileFormat
	geopackageFormat
	kmlFormat
	zipFormat // or a workbook, which is one
	gzipFormat
)

// headSize is how much of a file detect wants to see.
const headSize = 4096

const (
	convert = "convert it with: ogr2ogr OUTPUT.gpkg INPUT"
	unpack  = "unpack it first, or use zip or gzip"
)

// unread has formats that are refused by name.
var unread = []struct {
	at                  int
	magic, what, advice string
}{
	{0, "\xd0\xcf\x11\xe0", "an old Excel workbook (.xls) or one with a password", "save it as .xlsx or CSV, without a password"},
	{0, "fgb\x03", "FlatGeobuf", convert},
	{0, "PAR1\x15", "Parquet", convert},
	{0, "%PDF-", "a PDF", "export the data as CSV"},
	{0, "II*\x00", "a TIFF raster", "geokm needs a layer of points"},
	{0, "MM\x00*", "a TIFF raster", "geokm needs a layer of points"},
	{0, "7z\xbc\xaf", "a 7z archive", unpack},
	{0, "Rar!\x1a", "a RAR archive", unpack},
	{0, "\xfd7zXZ", "compressed with xz", unpack},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd", unpack},
	{4, "1AY&SY", "compressed with bzip2", unpack},
	{257, "ustar\x00", "a tar archive", unpack},
	{257, "ustar  \x00", "a tar archive", unpack},
	{0, "version https://git-lfs.", "a Git LFS pointer", "fetch the real file with: git lfs pull"},
}

// detect goes by content, and by the suffix where content leaves a doubt.
func detect(name string, head []byte) (format, error) {
	switch {
	case bytes.HasPrefix(head, []byte(sqliteMagic)):
		return geopackageFormat, nil
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return zipFormat, nil
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return gzipFormat, nil
	case len(head) == 0:
		return 0, fmt.Errorf("%s is empty", name)
	case bytes.HasPrefix(head, []byte("\x00\x00\x27\x0a")):
		return shapefileFormat, nil
	}
	if osm.Detect(head) {
		return 0, message.Errorf("%v is an OpenStreetMap file, which only --roads takes; points and sites come from a layer", message.Layer(name))
	}
	for _, u := range unread {
		if len(head) > u.at && bytes.HasPrefix(head[u.at:], []byte(u.magic)) {
			return 0, fmt.Errorf("%s is %s, which geokm does not read; %s", name, u.what, u.advice)
		}
	}

	// Without marks and zeros, the start of JSON or XML is the same in any encoding.
	start := strings.ToLower(strings.Map(func(r rune) rune {
		if r <= ' ' || r == '\ufeff' || r == '\ufffd' {
			return -1
		}
		return r
	}, string(head)))
	switch {
	case hasPrefix(start, "<!doctypehtml", "<html"):
		return 0, fmt.Errorf("%s is a web page, not data; if you downloaded it, look for a link to the raw file", name)
	case hasSuffix(name, ".shp", ".shx", ".dbf", ".prj", ".cpg"):
		return shapefileFormat, nil
	case hasPrefix(start, "<") && (kmlRoot.MatchString(start) || hasSuffix(name, ".kml")):
		return kmlFormat, nil
	case hasPrefix(start, "<?xml", "<gpx"):
		return 0, fmt.Errorf("%s is XML (such as GPX or GML), which geokm does not read; %s", name, convert)
	case hasPrefix(start, `{"`, `[{`):
		return geojsonFormat, nil
	case hasSuffix(name, ".gpkg", ".zip", ".gz", ".kml", ".kmz"):
		return 0, fmt.Errorf("%s is damaged, or is not the %s file that its name says", name, path.Ext(name))
	case hasSuffix(name, geojsonSuffixes...), hasPrefix(start, "{") && !hasSuffix(name, tableSuffixes...):
		return geojsonFormat, nil
	}
	return csvFormat, nil
}

// kmlRoot matches the start of KML without its spaces: the root, after any declaration and comments.
var kmlRoot = regexp.MustCompile(`^(<[?!].*?>)*<(\w+:)?kml`)

var (
	geojsonSuffixes = []string{".geojson", ".json", ".geojsonl", ".geojsons", ".geojsonseq", ".ndjson", ".jsonl"}
	tableSuffixes   = []string{".csv", ".tsv", ".txt"}
)

func hasSuffix(name string, suffixes ...string) bool {
	return slices.Contains(suffixes, strings.ToLower(path.Ext(name)))
}

func hasPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}
