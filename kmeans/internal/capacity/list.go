package capacity

import "github.com/geokm/geokm/kmeans/internal/space"

// A column lists so many times its limit of the clients that are most profitable,
// and more of the nearest: multipliers swing, and with the first kind alone every
// column may list the same clients.
const roomsListed, nearRoomsListed = 2, 1

const (
	leastListed = 32
	// cheapPairs is so few pairs, in all columns together, that none is worth leaving out.
	cheapPairs = 40_000
)

// list keeps the best of a knapsack's items as the pairs of one of so many
// columns. An item's profit is what its client makes at the reference multiplier.
func (c *column) list(sack *knapsack, reference, weight []float64, columns int) {
	items := sack.items
	cost := func(it item) float64 { return max(0, reference[it.client]-it.profit) }
	if least := max(leastListed, cheapPairs/columns); len(items) > least {
		room := min(c.max, max(c.min, sack.gains))
		kept := min(len(items), 1+fill(items, roomsListed*room))
		rest := items[kept:]
		for n, it := range rest {
			if rest[n].ratio = it.profit / it.load; weight[it.client] > 0 {
				rest[n].ratio = -cost(it) / weight[it.client]
			}
		}
		load := 0.0
		for _, it := range rest {
			load += it.load
		}
		near := max(nearRoomsListed*room, load*float64(least-kept)/float64(len(rest)+1))
		items = items[:kept+fill(rest, near)]
	}
	if len(items) <= mostWholeItems {
		for n, it := range items {
			items[n].ratio = it.profit / it.load
		}
		sortItems(items)
	}
	c.pairs = space.Resize(c.pairs, len(items))
	for n, it := range items {
		c.pairs[n] = pair{cost: cost(it), load: float32(it.load), client: it.client}
	}
}
