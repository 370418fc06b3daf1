package facility_test

import (
	"fmt"
	"math"
	"testing"
)

// A region about 130 km wide is solved on a plane, which stretches the distances at its
// edge. With a site for each cluster the relaxation is exact, so only the allowance
// for that stretch keeps the bound under the true cost.
func TestBoundAllowsForThePlanesDistortion(t *testing.T) {
	const clusters = 6
	var rows []row
	for c := range clusters {
		east, north := math.Sincos(2 * math.Pi * float64(c) / clusters)
		for _, step := range [][2]float64{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			rows = append(rows, row{at: [2]float64{10 + 0.87*east + 0.01*step[0], 48 + 0.58*north + 0.01*step[1]}})
		}
	}
	workIn(t, map[string]string{"ring.geojson": layerText(rows...)})
	for _, power := range []int{1, 2} {
		plan := planOf(t, fmt.Sprintf("site-select input=ring.geojson k=%d power=%d", clusters, power))
		s := plan.Summary
		if s.Projection.MaxDistortion < 1e-5 {
			t.Fatalf("%s distorts by only %g, so this shows nothing", s.Projection.Name, s.Projection.MaxDistortion)
		}
		if s.LowerBound == nil || *s.Gap <= 0 || *s.Gap > 0.001 {
			t.Errorf("power %d: no bound, or one that the cost had to cut: %s", power, plan.warnings())
		}
	}
}
