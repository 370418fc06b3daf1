//go:build !amd64

package lanes

// Least returns the lowest cost in a row.
func Least(row *Row) uint32 { return least(row) }

// Run takes the steps in order: each lowers its To to its From plus its cost. The rows that they name must exist.
func Run(rows []Row, steps []Step) { run(rows, steps) }

// Improve lowers dst to src plus cost, and returns the lowest cost that it changed: more than None if it changed none.
func Improve(dst, src *Row, cost uint32) uint32 { return improve(dst, src, cost) }

// Scale fills dst with the InUnits of src plus cost.
func Scale(dst *[Width]float64, src *Row, cost uint32, perUnit float64) {
	scale(dst, src, cost, perUnit)
}
