// Package geo holds features on their way in and out: a [Layer] is what was
// read, a [Table] is what is to be written.
//
// Each format is a subpackage. Package geo/file tells the formats apart and
// writes files whole or not at all.
package geo
