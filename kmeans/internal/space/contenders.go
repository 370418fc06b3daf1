package space

import "math"

func nearestOf(x []float64, ids []int32, centres []float64) int32 {
	best, least := ids[0], math.Inf(1)
	for _, id := range ids {
		if s := Square(x, centres[int(id)*len(x):]); s < least {
			best, least = id, s
		}
	}
	return best
}

// contenders appends the ids of the centres that beat the one nearest to the
// box's middle at some corner of the box, and that one.
func (b Box) contenders(kept, ids []int32, centres []float64) []int32 {
	switch len(b) / 2 {
	case 2:
		return b.contenders2(kept, ids, centres)
	case 3:
		return b.contenders3(kept, ids, centres)
	}
	return b.plainContenders(kept, ids, centres)
}

func (b Box) plainContenders(kept, ids []int32, centres []float64) []int32 {
	dim := len(b) / 2
	middle := make([]float64, 0, 4)
	for a := range dim {
		middle = append(middle, (b[2*a]+b[2*a+1])/2)
	}
	best := centres[int(nearestOf(middle, ids, centres))*dim:][:dim]
	for _, id := range ids {
		sum := 0.0
		for a, v := range centres[int(id)*dim:][:dim] {
			sum += lead(middle[a], b[2*a+1]-b[2*a], v, best[a])
		}
		if sum >= 0 {
			kept = append(kept, id)
		}
	}
	return kept
}

// lead is, on one axis of a box, how much nearer v is than best, squared, at the end that favours it.
func lead(middle, width, v, best float64) float64 {
	apart := v - best
	return apart*((middle-v)+(middle-best)) + math.Abs(apart)*width
}

// contenders2 is plainContenders, unrolled for 2 dimensions.
func (b Box) contenders2(kept, ids []int32, centres []float64) []int32 {
	x, y := (b[0]+b[1])/2, (b[2]+b[3])/2
	wx, wy := b[1]-b[0], b[3]-b[2]
	nearest, least := ids[0], math.Inf(1)
	for _, id := range ids {
		c := (*[2]float64)(centres[2*int(id):])
		if square := (x-c[0])*(x-c[0]) + (y-c[1])*(y-c[1]); square < least {
			nearest, least = id, square
		}
	}
	best := [2]float64(centres[2*int(nearest):])
	for _, id := range ids {
		c := (*[2]float64)(centres[2*int(id):])
		if lead(x, wx, c[0], best[0])+lead(y, wy, c[1], best[1]) >= 0 {
			kept = append(kept, id)
		}
	}
	return kept
}

// contenders3 is plainContenders, unrolled for 3 dimensions.
func (b Box) contenders3(kept, ids []int32, centres []float64) []int32 {
	x, y, z := (b[0]+b[1])/2, (b[2]+b[3])/2, (b[4]+b[5])/2
	wx, wy, wz := b[1]-b[0], b[3]-b[2], b[5]-b[4]
	nearest, least := ids[0], math.Inf(1)
	for _, id := range ids {
		c := (*[3]float64)(centres[3*int(id):])
		if square := (x-c[0])*(x-c[0]) + (y-c[1])*(y-c[1]) + (z-c[2])*(z-c[2]); square < least {
			nearest, least = id, square
		}
	}
	best := [3]float64(centres[3*int(nearest):])
	for _, id := range ids {
		c := (*[3]float64)(centres[3*int(id):])
		if lead(x, wx, c[0], best[0])+lead(y, wy, c[1], best[1])+lead(z, wz, c[2], best[2]) >= 0 {
			kept = append(kept, id)
		}
	}
	return kept
}
