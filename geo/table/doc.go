// Package table reads rows with coordinates from CSV, TSV and Excel files as people
// save them, and writes CSV that is safe to open in a spreadsheet.
//
// A table is read twice: once from its file, to learn what each column holds and which
// decimal mark it uses, and once from a compact copy, to make the layer.
// [Place] applies the same rules to the fields of any layer, and [Scan] streams a table
// that needs no places.
package table
