package kernel

import "math"

// The loops of the swap search. A row holds one client's cost at each
// candidate; near and next are its costs at its two nearest open sites. All
// slices have the same length, a positive multiple of Lanes.

// Serve adds a client to the sums of gain and of its site's loss.
func Serve(row, gain, loss []int32, near, next int32) {
	gain, loss = gain[:len(row)], loss[:len(row)]
	if Vector {
		serveAVX2(row, &gain[0], &loss[0], near, next)
		return
	}
	for j, cost := range row {
		held := max(cost, near)
		gain[j] += held - cost
		loss[j] += min(held, next)
	}
}

// Move takes a client out of the sums and adds it again with new costs, under
// the site whose loss is to.
func Move(row, gain, from, to []int32, oldNear, oldNext, near, next int32) {
	gain, from, to = gain[:len(row)], from[:len(row)], to[:len(row)]
	if Vector {
		moveAVX2(row, &gain[0], &from[0], &to[0], oldNear, oldNext, near, next)
		return
	}
	for j, cost := range row {
		was, held := max(cost, oldNear), max(cost, near)
		gain[j] += held - was
		from[j] -= min(was, oldNext)
		to[j] += min(held, next)
	}
}

// Refit is Move for a client whose nearest site is unchanged.
func Refit(row, loss []int32, oldNext, next int32) {
	loss = loss[:len(row)]
	if Vector {
		refitAVX2(row, &loss[0], oldNext, next)
		return
	}
	for j, cost := range row {
		loss[j] += min(cost, next) - min(cost, oldNext)
	}
}

// Best returns the greatest gain[j] - loss[j].
func Best(gain, loss []int32) int32 {
	loss = loss[:len(gain)]
	if Vector {
		return bestAVX2(gain, &loss[0])
	}
	best := int32(math.MinInt32)
	for j, g := range gain {
		best = max(best, g-loss[j])
	}
	return best
}

// Find returns the first j at which gain[j] - loss[j] is value, or len(gain).
func Find(gain, loss []int32, value int32) int {
	loss = loss[:len(gain)]
	if Vector {
		return findAVX2(gain, &loss[0], value)
	}
	for j, g := range gain {
		if g-loss[j] == value {
			return j
		}
	}
	return len(gain)
}

// TopTwo finds each client's two least values over the columns, which follow
// one another and are each len(first) long. It sets the client's bit in changed
// if they differ from the old ones.
func TopTwo(first, second, oldFirst, oldSecond, columns []int32, changed []byte) {
	n := len(first)
	second, oldFirst, oldSecond, changed = second[:n], oldFirst[:n], oldSecond[:n], changed[:n/Lanes]
	if Vector {
		topTwoAVX2(first, &second[0], &oldFirst[0], &oldSecond[0], columns[:max(n, len(columns)/n*n)], &changed[0])
		return
	}
	for i := range first {
		first[i], second[i] = math.MaxInt32, math.MaxInt32
	}
	for ; len(columns) >= n; columns = columns[n:] {
		for i, v := range columns[:n] {
			first[i], second[i] = min(first[i], v), min(second[i], max(first[i], v))
		}
	}
	clear(changed)
	for i := range first {
		if first[i] != oldFirst[i] || second[i] != oldSecond[i] {
			changed[i/Lanes] |= 1 << (i % Lanes)
		}
	}
}
