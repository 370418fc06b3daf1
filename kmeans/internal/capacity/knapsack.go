package capacity

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/transport"
)

// item is a client that a candidate could take.
type item struct {
	ratio        float64 // profit for each unit of load
	profit, load float64
	client       int32
}

// bounds are a candidate's limits. Load that is lacking of min can be had at
// the filler's rate: no client that was left out of the items is better than that.
type bounds struct{ min, max, filler float64 }

// knapsack finds the most profit that a candidate can make within its limits.
type knapsack struct {
	bounds
	whole bool
	items []item
	gains float64 // the load of the items with a profit

	// After pack, the first taken items are chosen, and part of the next.
	taken    int
	part     float64
	critical float64 // the ratio at which the limit binds, or 0
	filled   bool    // the filler was used

	best        float64
	nodes       int
	path, flips []int32
}

func (k *knapsack) reset(b bounds, whole bool) {
	k.bounds, k.whole, k.items, k.gains = b, whole, k.items[:0], 0
	k.max *= 1 + transport.Slack
	if k.min *= 1 - 2*transport.Slack; k.min == 0 {
		k.filler = 0
	}
}

// wants is a quick test of whether add would keep an item.
func (k *knapsack) wants(profit, load float64) bool { return profit > -k.filler*load }

func (k *knapsack) add(client int32, profit, load float64) {
	if k.whole && load > k.max {
		return
	}
	if profit > 0 {
		k.gains += load
	}
	k.items = append(k.items, item{profit / load, profit, load, client})
}

const (
	// mostWholeItems is the size beyond which the fractional knapsack is close enough.
	mostWholeItems = 128
	mostTaken      = 40
	mostNodes      = 600
)

// pack returns the most profit, or a limit above it. It does not trouble with
// whole items if the fractional profit is below floor.
func (k *knapsack) pack(floor float64) float64 {
	k.taken, k.part, k.critical, k.filled = 0, 0, 0, false
	profit := 0.0
	if k.min <= k.gains && k.gains <= k.max {
		for _, it := range k.items {
			if it.profit > 0 {
				profit += it.profit
				k.items[k.taken] = it
				k.taken++
			}
		}
		k.items = k.items[:k.taken]
		return profit
	}
	room := min(max(k.gains, k.min), k.max)
	k.taken = fill(k.items, room)
	for _, it := range k.items[:k.taken] {
		profit += it.profit
		room -= it.load
	}
	room = max(room, 0)
	if k.taken == len(k.items) {
		k.filled, k.critical = k.gains < k.min, -k.filler
		return profit - room*k.filler
	}
	next := k.items[k.taken]
	k.critical, k.part = next.ratio, room/next.load
	fractional := profit + room*next.ratio
	if !k.whole || k.gains < k.min || len(k.items) > mostWholeItems || k.taken > mostTaken || fractional < floor {
		return fractional
	}
	return k.packWhole(profit, room, fractional)
}

// fill reorders the items so that those with the best ratios that fit come
// first, and then the best of the rest. It returns how many fit.
func fill(items []item, room float64) int {
	lo, hi := 0, len(items)
	for hi-lo > 12 {
		a, b, c := items[lo].ratio, items[(lo+hi)/2].ratio, items[hi-1].ratio
		pivot := max(min(a, b), min(max(a, b), c))
		left, right := lo, hi-1
		for left <= right {
			for items[left].ratio > pivot {
				left++
			}
			for items[right].ratio < pivot {
				right--
			}
			if left <= right {
				items[left], items[right] = items[right], items[left]
				left++
				right--
			}
		}
		load := 0.0
		for at := lo; at <= right; at++ {
			load += items[at].load
		}
		if load > room {
			hi = right + 1
			continue
		}
		room -= load
		for lo = right + 1; lo < left; lo++ { // those equal to the pivot
			if room -= items[lo].load; room < 0 {
				return lo
			}
		}
	}
	sortItems(items[lo:hi])
	for ; lo < hi; lo++ {
		if room -= items[lo].load; room < 0 {
			break
		}
	}
	return lo
}

// sortItems is insertion sort by falling ratio, for few or nearly sorted items.
func sortItems(items []item) {
	for n := 1; n < len(items); n++ {
		it, at := items[n], n
		for ; at > 0 && items[at-1].ratio < it.ratio; at-- {
			items[at] = items[at-1]
		}
		items[at] = it
	}
}

// packWhole is branch and bound outward from the critical item, after Pisinger.
// It ignores min, which can only raise the result.
func (k *knapsack) packWhole(profit, room, fractional float64) float64 {
	sortItems(k.items[:k.taken])
	sortItems(k.items[k.taken:])
	k.best, k.nodes, k.path, k.flips = profit, 0, k.path[:0], k.flips[:0]
	k.branch(profit, room, k.taken-1, k.taken)
	if k.nodes > mostNodes {
		return fractional
	}
	for at := range k.items {
		k.items[at].ratio = 0
		if at < k.taken {
			k.items[at].ratio = 1
		}
	}
	for _, at := range k.flips {
		k.items[at].ratio = 1 - k.items[at].ratio
	}
	k.taken, k.part = 0, 0
	for _, it := range k.items {
		if it.ratio == 1 {
			k.items[k.taken] = it
			k.taken++
		}
	}
	return k.best
}

// branch adds items from in on while there is room, and else drops them from out down.
func (k *knapsack) branch(profit, room float64, out, in int) {
	if k.nodes++; k.nodes > mostNodes {
		return
	}
	if room < 0 {
		for ; out >= 0 && profit+room*k.items[out].ratio > k.best; out-- {
			k.path = append(k.path, int32(out))
			k.branch(profit-k.items[out].profit, room+k.items[out].load, out-1, in)
			k.path = k.path[:len(k.path)-1]
		}
		return
	}
	if profit > k.best {
		k.best, k.flips = profit, append(k.flips[:0], k.path...)
	}
	for ; in < len(k.items) && profit+room*k.items[in].ratio > k.best; in++ {
		k.path = append(k.path, int32(in))
		k.branch(profit+k.items[in].profit, room-k.items[in].load, out, in+1)
		k.path = k.path[:len(k.path)-1]
	}
}

// never is a floor that no profit reaches.
var never = math.Inf(1)
