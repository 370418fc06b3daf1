// Package geojson reads and writes GeoJSON as a stream.
//
// It writes RFC 7946. It reads that, the 2008 form with a crs member, sequences
// of features, bare features and geometries, and any common text encoding.
// JSON records, such as an array of objects with lat and lng, are read as a table.
package geojson
