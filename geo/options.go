package geo

// ReadOptions settle what a file does not say, or says wrongly.
// With the zero value everything is detected.
type ReadOptions struct {
	CRS      string // EPSG:n or WKT, overriding the file's; package file also takes the path of a .prj
	Planar   bool   // coordinates are plain x, y and are left as they are
	Lon, Lat string // the coordinate columns of a table
	Layer    string // which layer of a GeoPackage or zip, or which sheet of a workbook
	Encoding string // the text encoding
	Decimal  string // the decimal mark of numbers written as text: "." or ","

	Threads int // the most cores to use; 0 is all

	// SkipInvalid skips a row whose coordinates are unusable, instead of failing.
	SkipInvalid bool
	// KeepPolygons fills Layer.Polygons.
	KeepPolygons bool
	// KeepLines fills Layer.Lines.
	KeepLines bool
	// KeepUnplaced keeps the rows that have no location: see Layer.Placed.
	// A table then needs no coordinate columns.
	KeepUnplaced bool
	// FieldsAnyway turns a failure to place the rows into Layer.PlaceError.
	FieldsAnyway bool
}
