// Package geojson reads and writes GeoJSON as a stream.
//
// It writes RFC 7946. It reads that, the 2008 form with a crs member, sequences
// of features, bare features and geometries, and any common text encoding.
package geojson
