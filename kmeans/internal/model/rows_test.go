package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// The lower bound is true only if no row is above the metric.
func TestRowsAreCloseAndNeverAbove(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, power := range []float64{1, 1.3, 2, 3, 4} {
		for _, radius := range []float64{0, 1} {
			for _, spread := range []float64{1e-4, 0.07, 50} {
				var rows []float64
				for range 2000 {
					x := []float64{1 + spread*rng.NormFloat64(), spread * rng.NormFloat64(), spread * rng.NormFloat64()}
					space.Rescale(x, 1)
					rows = append(rows, x...)
				}
				points, metric := space.FromRows(3, rows), Metric{Power: power, Radius: radius}
				got := make([]float64, points.Len())
				NewRows(metric, points.Bounds()).Fill(got, points, 0, rows[:3])
				for i, cost := range got {
					if want := metric.Cost(points.Square(i, rows)); cost > want*(1+1e-13) || cost < want*0.999 {
						t.Fatalf("%+v, spread %g: cost %g, want %g or a little less", metric, spread, cost, want)
					}
				}
			}
		}
	}
}

func TestReachAndArcs(t *testing.T) {
	points := space.FromRows(2, []float64{0, 0, 3, 4, 3, 4.001, 0, 1})
	for _, power := range []float64{1, 3} {
		got := make([]float64, 4)
		NewRows(Metric{Power: power, ReachSquare: 25}, points.Bounds()).Fill(got, points, 0, []float64{0, 0})
		if got[1] > 125 || got[2] != kernel.Beyond {
			t.Errorf("power %g: costs %v, want only the third out of reach", power, got)
		}
	}
	ball := Metric{Power: 1, Radius: 2}
	if got := ball.Cost(8); math.Abs(got-math.Pi) > 1e-14 || math.Abs(ball.ChordSquare(math.Pi)-8) > 1e-14 {
		t.Errorf("a quarter circle of radius 2 measures %g, want pi", got)
	}
}
