package lanes

import "golang.org/x/sys/cpu"

// Each function in assembly tests this itself and jumps to its twin, which saves a call in the innermost loop.
var hasAVX2 = cpu.X86.HasAVX2 //nolint:unused // the assembly reads it

// Least returns the lowest cost in a row.
//
//go:noescape
func Least(row *Row) uint32

// Run takes the steps in order: each lowers its To to its From plus its cost. The rows that they name must exist.
//
//go:noescape
func Run(rows []Row, steps []Step)

// Improve lowers dst to src plus cost, and returns the lowest cost that it changed: more than None if it changed none.
//
//go:noescape
func Improve(dst, src *Row, cost uint32) uint32

// Scale fills dst with the InUnits of src plus cost.
//
//go:noescape
func Scale(dst *[Width]float64, src *Row, cost uint32, perUnit float64)
