package lanes

import "golang.org/x/sys/cpu"

// Each function in assembly tests this itself and jumps to its twin, which saves a call in the innermost loop.
var hasAVX2 = cpu.X86.HasAVX2

// Least returns the lowest cost in a row.
//
//go:noescape
func Least(row *Row) uint32

// Set makes dst src plus cost, or None if that is less.
//
//go:noescape
func Set(dst, src *Row, cost uint32)

// Lower makes dst src plus cost, in the lanes where that is less.
//
//go:noescape
func Lower(dst, src *Row, cost uint32)

// Improve is Lower, and returns the lowest cost that it changed: more than None if it changed none.
//
//go:noescape
func Improve(dst, src *Row, cost uint32) uint32

// Scale fills dst with the InUnits of src plus cost.
//
//go:noescape
func Scale(dst *[Width]float64, src *Row, cost uint32, perUnit float64)
