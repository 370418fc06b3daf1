package road

import (
	"math"
	"slices"
	"strconv"
	"testing"
)

// The oracles were made by other programs, with rules of their own for barriers, private roads and snapping.
func TestDistancesAgreeWithTheOracles(t *testing.T) {
	for _, c := range []struct {
		name, roads string
		share       float64
	}{
		{"mesa", "pysal-streets/streets.shp", 0.99},
		{"porto-alegre", "porto-alegre/poa_osm.pbf", 0.9},
		{"liechtenstein", "liechtenstein/liechtenstein-latest.osm.pbf", 0.9},
	} {
		t.Run(c.name, func(t *testing.T) {
			points, pointIDs := places(t, "models/roads/"+c.name+".csv")
			sites, siteIDs := places(t, "models/roads/"+c.name+"-sites.csv")
			rows := readCSV(t, "models/roads/"+c.name+"-oracle.csv.gz")
			oracle := map[[2]string]string{}
			for _, row := range rows[1:] {
				for column := 1; column < len(row); column++ {
					oracle[[2]string{row[0], rows[0][column]}] = row[column]
				}
			}
			n := must(Open(t.Context(), data(t, "roads/"+c.roads), Settings{}))
			agree(t, table(must(n.Connect(t.Context(), points, sites))), pointIDs, siteIDs, oracle, c.share)
		})
	}
}

func TestDistancesAgreeWithQNEAT3(t *testing.T) {
	points, pointIDs := places(t, "roads/cambridge-centrelines/blocks_2020.csv")
	sites, siteIDs := places(t, "matrices/qneat3_sites.csv")
	rows := readCSV(t, "matrices/qneat3_layers_as_table.csv")
	oracle := map[[2]string]string{}
	for _, row := range rows[1:] {
		oracle[[2]string{row[0], row[1]}] = row[slices.Index(rows[0], "total_cost")]
	}
	n := must(Open(t.Context(), data(t, "roads/cambridge-centrelines/TRANS_Centerlines.geojson"), Settings{Oneway: "Direction"}))
	agree(t, table(must(n.Connect(t.Context(), points, sites))), pointIDs, siteIDs, oracle, 0.9)
}

// agree wants a share of the oracle's routes matched within 2% and 10 m.
func agree(t *testing.T, distances [][]float64, pointIDs, siteIDs []string, oracle map[[2]string]string, share float64) {
	t.Helper()
	matched, all := 0.0, 0.0
	for i, point := range pointIDs {
		for j, site := range siteIDs {
			if want, err := strconv.ParseFloat(oracle[[2]string{point, site}], 64); err == nil {
				all++
				if math.Abs(distances[i][j]-want) <= 0.02*want+10 {
					matched++
				}
			}
		}
	}
	t.Logf("%.0f of %.0f routes match", matched, all)
	if all == 0 || matched < share*all {
		t.Errorf("want a share of %g", share)
	}
}
