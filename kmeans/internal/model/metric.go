package model

import "math"

// Metric turns a squared distance into the cost of one unit of
// demand. The cost never falls as the distance grows.
type Metric struct {
	Power  float64
	Radius float64 // when positive, a distance is a chord of a ball this large

	// When ReachSquare is positive, a larger square costs Penalty, which is so
	// high that serving more demand comes before any other saving. Given
	// distances always have a reach, so that no route, at +Inf, is out of it.
	ReachSquare, Penalty float64
}

// InReach reports whether a point at that squared distance is served.
func (m *Metric) InReach(square float64) bool { return m.ReachSquare == 0 || square <= m.ReachSquare }

// Cost is the cost of one unit of demand at that squared distance.
func (m *Metric) Cost(square float64) float64 {
	if !m.InReach(square) {
		return m.Penalty
	}
	return m.Travel(square)
}

// Travel is Cost without a limit on reach.
func (m *Metric) Travel(square float64) float64 {
	if m.Radius > 0 {
		square = m.arcSquare(square)
	}
	return m.Straight(square)
}

// Straight is Travel through the ball and not around it: never more, and quicker.
func (m *Metric) Straight(square float64) float64 {
	switch m.Power {
	case 1:
		return math.Sqrt(square)
	case 2:
		return square
	}
	return math.Exp(m.Power / 2 * math.Log(square))
}

// arcSquare is the squared length of the arc over a chord.
func (m *Metric) arcSquare(square float64) float64 {
	u := m.shareOfBall(square)
	if u < shortArc {
		return shortArcSquare(square, u)
	}
	arc := 2 * m.Radius * math.Asin(min(1, math.Sqrt(u)))
	return arc * arc
}

// shareOfBall is a chord's square over the diameter's.
func (m *Metric) shareOfBall(square float64) float64 { return square / (4 * m.Radius * m.Radius) }

// shortArc is the share under which the series' next term is below 1e-17.
const shortArc = 1e-4

func shortArcSquare(square, u float64) float64 {
	return square * (1 + u*(1.0/3+u*(8.0/45+u*(4.0/35))))
}

// ChordSquare is the squared straight distance that measures the given distance.
func (m *Metric) ChordSquare(distance float64) float64 {
	if m.Radius > 0 {
		if distance >= math.Pi*m.Radius {
			return math.MaxFloat64
		}
		distance = 2 * m.Radius * math.Sin(distance/(2*m.Radius))
	}
	return distance * distance
}
