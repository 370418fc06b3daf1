// Package limit holds the limits that every reader enforces. They are far
// above real use, and docs/formats.md states them.
package limit

const (
	// Nesting is the deepest that arrays, objects or geometry collections go.
	Nesting = 200
	// Record is the most bytes in one feature, shape or row.
	Record = 256 << 20
	// Fields is the most different fields in a layer.
	Fields = 1 << 16
	// Sidecar is the most bytes in a .prj or .cpg file.
	Sidecar = 1 << 20
	// Unzipped is the most bytes that one compressed file may unpack to.
	Unzipped int64 = 16 << 30
	// Expansion is the most times its packed size that a file past 1 GiB may unpack to.
	Expansion = 200
)
