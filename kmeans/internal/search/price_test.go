package search

import (
	"math"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// k centres spread evenly over a unit line cost 1 / ((p+1) (2k)^p) at power p.
func TestFirstPriceIsTheSlopeOnALine(t *testing.T) {
	for _, power := range []float64{1, 2, 3.5} {
		service := func(k float64) float64 { return 1 / ((power + 1) * math.Pow(2*k, power)) }
		want := (service(99) - service(101)) / 2
		got := FirstPrice(&model.Metric{Power: power}, 1, Outline{Count: 100, Min: 100, Max: 100, Service: service(100)})
		if math.Abs(got/want-1) > 0.001 {
			t.Errorf("power %g: got %g, want %g", power, got, want)
		}
	}
}

func TestFirstPriceIsZeroWhereTheCountCanFollow(t *testing.T) {
	for _, c := range []struct {
		min, max      int
		opening, want float64
	}{{10, 10, 0, 10}, {1, 10, 0, 10}, {1, 11, 0, 0}, {10, 10, 300, -20}, {9, 10, 300, 0}} {
		plan := Outline{Count: 10, Min: c.min, Max: c.max, Service: 100, Opening: c.opening}
		if got := FirstPrice(&model.Metric{Power: 2, Radius: 6371}, 3, plan); got != c.want {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}
