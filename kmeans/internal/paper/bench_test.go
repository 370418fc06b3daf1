package paper

import (
	"fmt"
	"testing"
	"time"
)

// BenchmarkTableAgainstEnumeration finds one improvement with delta 2, by the
// table on a coarse grid and by trying every exchange.
func BenchmarkTableAgainstEnumeration(b *testing.B) {
	const sites, delta, grid = 8, 2, 4
	for n := 1000; n <= 64_000; n *= 4 {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			m, tree := evenMethod(n, sites, delta, grid, 1)
			gain := 0.0
			for b.Loop() {
				m.entries = 0
				gain = m.FindImprovement(b.Context(), tree, nil).Gain
			}
			table := b.Elapsed().Seconds() / float64(b.N)

			// One pass over the clients costs a candidate against all sites at once.
			began, best, loss := time.Now(), 0.0, make([]float64, n)
			for j := range int32(n) {
				_, gain := m.plan.bestMove(j, loss)
				best = max(best, gain)
			}
			b.ReportMetric(time.Since(began).Seconds(), "enumeration-s")
			b.ReportMetric(table, "table-s")
			b.ReportMetric(float64(m.entries), "entries")
			b.ReportMetric(gain/best, "share-of-best-gain")
		})
	}
}
