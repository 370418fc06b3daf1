package facility_test

import (
	"os"
	"path/filepath"
	"testing"
)

// Here the first shortlist lacks a site of the best plan, which only the bound's scan finds.
func TestAScanOfAllCandidatesImprovesAPlanOnFoot(t *testing.T) {
	folder := filepath.Join(os.Getenv("GEOKM_DATA"), "roads", "porto-alegre")
	if _, err := os.Stat(folder); err != nil {
		if os.Getenv("GEOKM_STRICT") != "" {
			t.Fatal(err)
		}
		t.Skip("GEOKM_DATA does not name the public test data")
	}
	t.Chdir(folder)
	plan := planOf(t, "site-select input=poa_hexgrid.csv roads=poa_osm.pbf k=8 unit=min travel=foot demand=population skip-invalid layers=sites")
	if gap := plan.Summary.Gap; gap == nil || *gap > 0.001 {
		t.Errorf("the plan is not proven within 0.1%%; it stopped as %q", plan.Summary.Stop)
	}
}
