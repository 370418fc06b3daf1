package kernel

// The loops of the lower bound. Clients come in blocks of Lanes.

// Surplus sums, over the clients, what each one's multiplier exceeds its demand
// times its cost by. The length is a positive multiple of Lanes.
func Surplus(costs, demand, multipliers []float64) float64 {
	demand, multipliers = demand[:len(costs)], multipliers[:len(costs)]
	var sums [Lanes]float64
	if Vector {
		surplusAVX2(costs, &demand[0], &multipliers[0], &sums)
	} else {
		for i, cost := range costs {
			if over := multipliers[i] - float64(demand[i]*cost); over > 0 {
				sums[i%Lanes] += over
			}
		}
	}
	return total(&sums)
}

// Block is what it costs one candidate to serve the Lanes clients from Start on.
type Block struct {
	Costs [Lanes]float32
	Start int32
}

// Pack appends the blocks in which some client's demand times its cost is under
// its cap. The clients are numbered from start; the length is a multiple of Lanes.
func Pack(column []Block, costs, demand, caps []float64, start int) []Block {
	demand, caps = demand[:len(costs)], caps[:len(costs)]
	if room := len(costs) / Lanes; Vector && room > 0 && cap(column)-len(column) >= room {
		n := len(column)
		return column[:n+packAVX2(&column[:n+1][n], costs, &demand[0], &caps[0], start)]
	}
	for lo := 0; lo < len(costs); lo += Lanes {
		block, wanted := Block{Start: int32(start + lo)}, false
		for i := range block.Costs {
			cost := demand[lo+i] * costs[lo+i]
			block.Costs[i], wanted = float32(cost), wanted || cost < caps[lo+i]
		}
		if wanted {
			column = append(column, block)
		}
	}
	return column
}

// Offers is Surplus over a packed column. Every block must lie within multipliers.
func Offers(column []Block, multipliers []float32) float32 {
	if Vector {
		return offersAVX2(column, &multipliers[0])
	}
	var sums [Lanes]float32
	for b := range column {
		block := &column[b]
		for i, multiplier := range multipliers[block.Start:][:Lanes] {
			if over := multiplier - block.Costs[i]; over > 0 {
				sums[i] += over
			}
		}
	}
	return (sums[0] + sums[4] + (sums[2] + sums[6])) + (sums[1] + sums[5] + (sums[3] + sums[7]))
}

// Cover adds share to served for each client whose multiplier is above its cost in
// the column. Every block must lie within multipliers.
func Cover(column []Block, multipliers, served []float32, share float32) {
	served = served[:len(multipliers)]
	if Vector {
		coverAVX2(column, &multipliers[0], &served[0], share)
		return
	}
	for b := range column {
		block := &column[b]
		for i, multiplier := range multipliers[block.Start:][:Lanes] {
			if multiplier > block.Costs[i] {
				served[int(block.Start)+i] += share
			}
		}
	}
}

// Widen sets dst to costs times scale, at most Beyond. The length is a positive
// multiple of Lanes.
func Widen(dst []float64, costs []float32, scale float64) {
	costs = costs[:len(dst)]
	if Vector {
		widenAVX2(dst, &costs[0], scale, Beyond)
		return
	}
	for i, cost := range costs {
		dst[i] = min(float64(cost)*scale, Beyond)
	}
}

// Bid is what one client offers candidates: Demand times what Offer exceeds their
// cost by, up to a distance of Limit. The cost is the distance, or its square.
type Bid struct {
	Demand, Offer, Limit float64
	Squared              bool
}

// AddBid adds a client's bid at each of some distances to the sums.
func AddBid(sums, distances []float64, bid *Bid) {
	sums = sums[:len(distances)]
	done := 0
	if Vector && len(distances) >= 4 {
		done = len(distances) &^ 3
		addBidAVX2(sums[:done], &distances[0], bid)
	}
	for n := done; n < len(distances); n++ {
		cost := distances[n]
		if bid.Squared {
			cost = float64(cost * cost)
		}
		if over := bid.Offer - cost; over > 0 && distances[n] <= bid.Limit {
			sums[n] += float64(bid.Demand * over)
		}
	}
}
