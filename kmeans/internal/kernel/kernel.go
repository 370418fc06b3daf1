// Package kernel holds the solver's inner loops. Each has a plain Go twin,
// which is its definition, and an AVX2 version that gives the same bits.
//
// The twins wrap each product in a conversion, which stops the compiler from
// fusing it with the next sum, and add in the order of the vector lanes.
package kernel

// Lanes is the number of 32-bit values in a vector. Rows of them are padded to it.
const Lanes = 8

// Vector says whether the AVX2 loops run. GODEBUG=cpu.avx2=off turns them off;
// tests may too, between calls.
var Vector = hasAVX2

// Padded rounds n up to whole vectors.
func Padded(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }
