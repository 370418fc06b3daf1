package kernel

import "math"

// The loops of Lloyd's and Weiszfeld's iterations. Lengths are positive
// multiples of Lanes.

// SumSquares is the weighted sum of the hits' squares.
func SumSquares(hits []Hit, weights []float64) float64 {
	weights = weights[:len(hits)]
	var sums [Lanes]float64
	if Vector {
		sumSquaresAVX2(hits, &weights[0], &sums)
	} else {
		for i, hit := range hits {
			sums[i%Lanes] += float64(weights[i] * hit.Square())
		}
	}
	return total(&sums)
}

// SumDistances is the weighted sum of the hits' distances. It sets each pull to
// the weight over the distance, which counts as at least floor.
func SumDistances(hits []Hit, weights, pulls []float64, floor float64) float64 {
	weights, pulls = weights[:len(hits)], pulls[:len(hits)]
	var sums [Lanes]float64
	if Vector {
		sumDistancesAVX2(hits, &weights[0], &pulls[0], floor, &sums)
	} else {
		for i, hit := range hits {
			distance := math.Sqrt(hit.Square())
			sums[i%4] += float64(weights[i] * distance)
			pulls[i] = weights[i] / max(distance, floor)
		}
	}
	return total(&sums)
}

func total(sums *[Lanes]float64) float64 {
	return (sums[0] + sums[4] + (sums[1] + sums[5])) + (sums[2] + sums[6] + (sums[3] + sums[7]))
}

// Accumulate adds each point's row of terms, times its pull, to the row of sums
// of its hit's centre. Rows are len(terms) / len(hits) long; sums must hold a
// row for every centre.
func Accumulate(hits []Hit, pulls, terms, sums []float64) {
	pulls = pulls[:len(hits)]
	width := len(terms) / len(hits)
	if Vector && width == 4 {
		accumulateAVX2(hits, &pulls[0], &terms[0], &sums[0])
		return
	}
	for i, hit := range hits {
		sum := sums[hit.Centre()*width:][:width]
		for a, term := range terms[i*width:][:width] {
			sum[a] += float64(pulls[i] * term)
		}
	}
}
