package space

import "math"

// Cloud is a set of weighted points.
type Cloud struct {
	Points  Set
	Weights []float64
	Firsts  []int32 // after Merge, where each point's run began
}

// Len is the number of points.
func (c *Cloud) Len() int { return len(c.Weights) }

// Pick sets c to the chosen points of from, reusing its memory.
func (c *Cloud) Pick(from Cloud, chosen []int32) {
	c.Points, c.Weights = from.Points.Pick(c.Points, chosen), Gather(c.Weights, from.Weights, chosen)
}

// Merge sets c to between about 0.7 * most and most points, each the weighted
// mean of a run of from's points, which must be in tree order. Runs have about
// the same weighted spread, so detail is kept where it costs most. Guess is
// any estimate of a run's spread; points of no weight are dropped.
func (c *Cloud) Merge(from Cloud, most int, guess float64) {
	spread, tooFine, tooCoarse := max(guess, 1e-290), 0.0, math.Inf(1)
	for try := 0; ; try++ {
		share := float64(c.mergeRuns(from, spread, most)) / float64(most)
		if share <= 1 && (share > 0.7 || try >= mostTries || c.Len() == from.Len()) {
			return
		}
		if share > 1 {
			tooFine = spread
		} else {
			tooCoarse = spread
		}
		// On a surface the count falls with the square root of the spread.
		// Bolder steps follow if the guess was far off.
		spread *= min(max(math.Pow(share/0.88, float64(2+try/3*try)), 1e-30), 1e30)
		switch {
		case math.IsInf(tooCoarse, 1):
		case try+1 >= mostTries || tooCoarse < 1.05*tooFine: // the count jumps over the range
			c.mergeRuns(from, tooCoarse, most)
			return
		case tooFine > 0 && (try >= 3 || spread <= tooFine || spread >= tooCoarse):
			spread = math.Sqrt(tooFine) * math.Sqrt(tooCoarse)
		}
	}
}

// mostTries is enough to find any spread from any guess.
const mostTries = 48

// mergeRuns keeps the first most runs and counts them all.
func (c *Cloud) mergeRuns(from Cloud, spread float64, most int) int {
	dim := len(from.Points)
	c.Points = Resize(c.Points, dim)
	c.Weights = Resize(c.Weights, most)
	c.Firsts = Resize(c.Firsts, most)
	for a := range c.Points {
		c.Points[a] = Resize(c.Points[a], most)
	}
	// Sums are taken from the run's first point, which keeps them small.
	scratch := make([]float64, 3*dim)
	origin, sum, grown := scratch[:dim], scratch[dim:2*dim], scratch[2*dim:]
	runs, first := 0, 0
	weight, squares := 0.0, 0.0
	finish := func() {
		if weight > 0 {
			if runs < most {
				c.Weights[runs] = weight
				c.Firsts[runs] = int32(first)
				for a := range origin {
					c.Points[a][runs] = origin[a] + sum[a]/weight
				}
			}
			runs++
		}
	}
	for i, w := range from.Weights {
		square, pull := 0.0, 0.0
		for a, axis := range from.Points {
			d := axis[i] - origin[a]
			s := sum[a] + w*d
			grown[a] = s
			square += d * d
			pull += s * s
		}
		if total := weight + w; weight > 0 && (squares+w*square-spread)*total <= pull {
			weight = total
			squares += w * square
			sum, grown = grown, sum
			continue
		}
		finish()
		first = i
		weight, squares = w, 0
		for a, axis := range from.Points {
			origin[a], sum[a] = axis[i], 0
		}
	}
	finish()
	c.Weights = c.Weights[:min(runs, most)]
	c.Firsts = c.Firsts[:c.Len()]
	for a := range c.Points {
		c.Points[a] = c.Points[a][:c.Len()]
	}
	return runs
}
