// Package projection moves coordinates between a file, the globe and the solver.
//
// A [CRS] turns a file's coordinates into WGS84 longitude and latitude. [Fit] picks the Euclidean
// [Space] in which a set of places is solved. [Distance] measures the true distances that are reported.
package projection
