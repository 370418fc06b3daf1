package network

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

// The plain twin of Snap walks every segment in small steps, on the ellipsoid.
func TestSnapFindsTheNearestPoint(t *testing.T) {
	for _, centre := range []orb.Point{{9, 0}, {20, 75}, {180, -17}} {
		random := rand.New(rand.NewPCG(1, 1))
		lines := &Lines{}
		around := func() orb.Point {
			return lines.near(orb.Point{centre[0] + 0.02*(random.Float64()-0.5), centre[1] + 0.02*(random.Float64()-0.5)}, 0)
		}
		path := []int32{lines.AddPoint(around())}
		for i := range 200 {
			path = append(path, lines.AddPoint(lines.between(lines.Points[i], around(), 0.05)))
		}
		lines.Add(path, Kind{Forward: 1, Backward: 1})
		n, err := New(t.Context(), lines, 2)
		if err != nil {
			t.Fatal(err)
		}

		for range 40 {
			place, want := around(), math.Inf(1)
			for segment := range int32(200) {
				for step := range 101 {
					want = min(want, n.Distance(place, n.between(n.At(segment), n.At(segment+1), float64(step)/100)))
				}
			}
			if got := n.Snap(place, want+1); got.Edge < 0 || got.Walk > want+0.01 || got.Walk < want-0.5 {
				t.Errorf("%v: got %+v, want a walk of %g", place, got, want)
			}
			if got := n.Snap(place, 0.9*want-1); want > 2 && got.Edge >= 0 {
				t.Errorf("%v: %+v is too far", place, got)
			}
		}
	}
}
