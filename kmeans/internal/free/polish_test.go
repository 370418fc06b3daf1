package free

import (
	"math"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/model"
)

func TestPullMatchesTheClosedForm(t *testing.T) {
	for _, power := range []float64{1, 2, 3} {
		metric := model.Metric{Power: power, Radius: 6371}
		for chord := 1e-6; chord < 12000; chord *= 1.3 {
			half := math.Asin(chord / (2 * metric.Radius))
			want := math.Pow(2*metric.Radius*half, power) / (chord * chord) * math.Tan(half) / half
			if got := pullAt(&metric, chord*chord); math.Abs(got/want-1) > 1e-12 {
				t.Fatalf("power %g, chord %g: got %g, want %g", power, chord, got, want)
			}
		}
	}
}
