package facility_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

// mapData is what a map.html holds for its scripts, in part.
type mapData struct {
	Headline struct{ Label, Value string }
	Model    string
	Warnings []string
	Sites    []struct {
		Kind, Name string
		Capacity   float64
		Before     *float64
	}
	Points, Others []int
	Routes, Roads  [][]int
	Parts          map[int][]struct{ Site, Share float64 }
}

func mapIn(t *testing.T, folder string) (data mapData) {
	t.Helper()
	_, text, _ := strings.Cut(readFile(t, filepath.Join(folder, "map.html")), `id="plan">`)
	if err := json.NewDecoder(strings.NewReader(text)).Decode(&data); err != nil {
		t.Fatal(err)
	}
	return data
}

func (d mapData) sites() (text string) {
	for _, site := range d.Sites {
		text += site.Kind + " " + site.Name + ";"
	}
	return text
}

func TestTheMapGetsWhatThePlanSays(t *testing.T) {
	workIn(t, map[string]string{
		"p.csv":        "name,lon,lat,n\nA,4,45,1\nB,4.01,45,5\nC,4.05,45,6\nD,4.06,45,1\nE,,,1\n",
		"s.csv":        "name,lon,lat\nB,4.01,45\nFar,4.03,45\n",
		"road.geojson": `{"type":"LineString","coordinates":[[4,45],[4.06,45]]}`,
	})
	input, _ := filepath.Abs("p.csv")
	common := " demand=n input=" + input

	mustRun(t, "site-select k=2 unit=min roads=road.geojson output=roads/"+common)
	roads := mapIn(t, "roads")
	wantText(t, fmt.Sprint(roads.Headline.Label, roads.Model, roads.sites()), "Mean time", "demand x min, by car", "chosen B;chosen C;")
	if len(roads.Warnings) == 0 || !strings.HasPrefix(roads.Warnings[0], "p.csv") {
		t.Errorf("the warnings are %q, want one on p.csv with no folder", roads.Warnings)
	}
	if last := len(roads.Routes) - 1; len(roads.Roads) == 0 || last < 1 || roads.Routes[0][0] != 0 || roads.Routes[last][0] != 1 {
		t.Errorf("the roads are %v and the routes %v, want routes to the sites 0 and 1", roads.Roads, roads.Routes)
	}

	mustRun(t, "site-select add=1 existing=s.csv output=added/"+common)
	wantText(t, mapIn(t, "added").sites(), "existing B;existing Far;new C;")
	mustRun(t, "site-select close=1 existing=s.csv output=closed/"+common)
	wantText(t, mapIn(t, "closed").sites(), "existing Far;closed B;")

	mustRun(t, "site-select k=2 capacity=6.5 split output=split/"+common)
	if split := mapIn(t, "split"); len(split.Points) != 3*4 || len(split.Parts) != 1 || split.Sites[0].Capacity != 6.5 {
		t.Errorf("with --split the map has %+v", split)
	}

	comparison, err := facility.Compare(t.Context(), facility.Source{Path: "added"}, facility.Source{Path: "closed"}, facility.Options{Output: "both/"})
	if err == nil {
		_, err = comparison.Write(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	both := mapIn(t, "both")
	wantText(t, fmt.Sprint(both.sites(), both.Others, *both.Sites[2].Before), "existing Far;closed B;closed C;[1 1 2 2] 7")
}
