package boxes

// packings holds, for each set of lanes, the shuffle that moves them to the front.
//
//nolint:unused // the assembly reads it
var packings = func() (table [1 << lanes][2 * lanes]int32) {
	for set := range table {
		at := 0
		for lane := range int32(lanes) {
			if set>>lane&1 == 1 {
				table[set][at], table[set][at+1] = 2*lane, 2*lane+1
				at += 2
			}
		}
	}
	return table
}()

//go:noescape
func siftAVX2(from, to *list, box *extent, fold bool, sums *[5][4]float64) int

//go:noescape
func tangentsAVX2(l *list, rates, multipliers *float64, box *extent, root bool, sums *[9][4]float64)
