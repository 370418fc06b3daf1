package geo_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

func TestLinesAndUnplacedRowsKeepTheirFields(t *testing.T) {
	b := geo.NewBuilder("roads", geo.ReadOptions{CRS: "EPSG:4326", KeepLines: true, KeepUnplaced: true, SkipInvalid: true})
	for i, g := range []orb.Geometry{
		nil,
		orb.LineString{{1, 1}, {3, 1}},
		orb.LineString{{1, 500}, {3, 500}}, // impossible, so skipped
		nil,
		orb.Collection{orb.Point{9, 9}, orb.MultiLineString{{{350, 5}, {352, 5}}, {{352, 5}, {354, 5}}}},
		orb.Point{7, 7},
		nil,
	} {
		b.SetText(b.Field("n"), fmt.Sprint(i+1))
		if err := b.Add(g); err != nil {
			t.Fatal(err)
		}
	}
	layer, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	const rows = `1 (NaN NaN) n="1"; 2 (2 1) n="2"; 4 (NaN NaN) n="4"; 5 (-8 5) n="5"; 6 (7 7) n="6"; 7 (NaN NaN) n="7"`
	if got := geotest.Dump(layer); got != rows || layer.Skipped != 1 || layer.Unplaced != 3 || layer.Placed(0) || !layer.Placed(1) {
		t.Errorf("%s, with %d skipped and %d unplaced", got, layer.Skipped, layer.Unplaced)
	}
	if got := fmt.Sprint(layer.Lines); got != "[{1 [[1 1] [3 1]]} {3 [[-10 5] [-8 5]]} {3 [[-8 5] [-6 5]]}]" {
		t.Errorf("lines %s", got)
	}
	if len(layer.Warnings) != 1 || !strings.Contains(layer.Warnings[0], "row 3") {
		t.Errorf("warnings %q", layer.Warnings)
	}
}
