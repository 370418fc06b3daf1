package boxes

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// lines holds tangents of the cost against the straight distance. The cost is
// convex, so any of them is under it everywhere, and the nearest is very close.
type lines struct {
	first   uint64 // the step of the first tangent
	tangent []struct{ atZero, slope float64 }
}

const (
	// There are 128 steps of the square between powers of two, which loses under 3e-5 at power 4.
	stepBits = 52 - 7
	// octaves is how far below the widest square the tangents go.
	octaves = 96
	// mostBallShare is the squared share of the ball's diameter where the tangents end: the arc's slope is infinite at 1.
	mostBallShare = 0.995
)

func newLines(metric model.Metric, widest float64) *lines {
	diameter := 4 * metric.Radius * metric.Radius
	if metric.Radius > 0 {
		widest = mostBallShare * diameter // the descent starts from the whole ball
	}
	last := math.Float64bits(widest) >> stepBits
	l := &lines{first: last - min(last, octaves<<(52-stepBits))}
	l.tangent = make([]struct{ atZero, slope float64 }, last-l.first+1)
	for n := 1; n < len(l.tangent); n++ { // the first stays 0, for the shortest distances
		square := math.Float64frombits((l.first + uint64(n)) << stepBits)
		cost, distance := metric.Travel(square), math.Sqrt(square)
		slope := metric.Power * cost / distance
		if metric.Radius > 0 {
			half := math.Asin(math.Sqrt(square / diameter))
			slope *= math.Tan(half) / half
		}
		l.tangent[n].atZero, l.tangent[n].slope = cost-slope*distance, slope
	}
	return l
}

// straighten restates each client's surplus near its squared distance, which
// rates holds at first, as a multiplier less a rate times the distance.
func (l *lines) straighten(rates, multipliers []float64, clients *list) {
	demand, own := clients.column(demandColumn), clients.column(multiplierColumn)
	for i, square := range rates {
		step := max(math.Float64bits(square)>>stepBits, l.first) - l.first
		line := l.tangent[min(step, uint64(len(l.tangent)-1))]
		rates[i], multipliers[i] = demand[i]*line.slope, own[i]-demand[i]*line.atZero
	}
}
