package sets

import (
	"cmp"
	"math"
	"slices"
)

// rounding is the share of a bound that is given up for floating-point error in its sums.
const rounding = 1e-10

// Certificate bounds every plan. Give each row a Lagrangian multiplier from 0 up
// to its weight, and call the sum of a column's multipliers its worth. A plan
// then covers at most the weight above the multipliers plus its columns' worths.
type Certificate struct {
	Above float64   // the sum of each row's weight less its multiplier
	Worth []float64 // one a column; an upper limit will do
	Cost  []float64
}

// ranked lists the columns of any worth, the best for their cost first.
func (c Certificate) ranked() offers {
	var list offers
	for j, worth := range c.Worth {
		if worth > 0 {
			list = append(list, offer{worth / c.Cost[j], int32(j)})
		}
	}
	slices.SortFunc(list, func(a, b offer) int { return cmp.Compare(b.rate, a.rate) })
	return list
}

// Most is an upper limit on the weight that a budget covers: a fractional knapsack.
func (c Certificate) Most(budget float64) float64 {
	most := c.Above
	for _, o := range c.ranked() {
		if budget <= 0 {
			break
		}
		most += o.rate * min(budget, c.Cost[o.column])
		budget -= c.Cost[o.column]
	}
	return most * (1 + rounding)
}

// Least is a lower limit on the cost of covering a weight. Multipliers need no
// upper limit if the target is their sum, which bounds the covers of all rows.
func (c Certificate) Least(target float64) float64 {
	short, least := target*(1-rounding)-c.Above, 0.0
	for _, o := range c.ranked() {
		if short <= 0 {
			break
		}
		least += min(short/o.rate, c.Cost[o.column])
		short -= c.Worth[o.column]
	}
	return least
}

// Step is the greatest whole number that divides all the values, or 0 if some value is not whole.
func Step[T int64 | float64](values []T) T {
	step := int64(0)
	for _, value := range values {
		next := int64(value)
		if float64(value) > 1<<62 || T(next) != value {
			return 0
		}
		for next != 0 {
			step, next = next, step%next
		}
	}
	return T(step)
}

// RoundUp raises a lower limit on a sum of multiples of step to the next one. A step of 0 leaves it.
func RoundUp(bound, step float64) float64 {
	if step == 0 {
		return bound
	}
	return step * math.Ceil(bound/step)
}

// RoundDown lowers an upper limit on a sum of multiples of step to the next one, and to at most all.
func RoundDown(bound float64, step, all int64) int64 {
	if bound >= float64(all) {
		return all
	}
	return int64(bound) / step * step
}
