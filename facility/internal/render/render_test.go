package render

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
)

// awkwardName would run or break the page if it were taken as markup.
const awkwardName = `</script><img src=x onerror=document.title=1> {{plan}} & "Zoë"`

// missing skips a test that lacks a program, unless it must not.
func missing(t *testing.T, program string) {
	t.Helper()
	if os.Getenv("GEOKM_STRICT") != "" {
		t.Fatalf("%s is not installed", program)
	}
	t.Skipf("%s is not installed", program)
}

// threeSites has them in a row, a degree apart about longitude middle, each with
// a point to its north; a fourth point to the south is unserved.
func threeSites(t *testing.T, middle, latitude float64, planar bool) *Plan {
	t.Helper()
	plan := &Plan{
		Words: Words{
			Title: awkwardName, Headline: Fact{"Mean distance", "55.3 km"}, Proof: "Proven.", Model: awkwardName,
			Facts: []Fact{{"Projection", awkwardName}}, Warnings: []string{awkwardName},
		},
		Planar: planar, Unit: "km", Opening: 250, Service: 750, Unserved: 1, Bands: []Band{{50, 0.25}, {100, 0.9999}},
		NameOf: func(i int) string { return map[int]string{3: awkwardName}[i] },
		Describe: func(i int) Point {
			if i == 3 {
				return Point{Row: 14, Demand: 9, Distance: math.NaN(), Other: -1, OtherDistance: math.NaN()}
			}
			return Point{Row: 11 + i, Demand: 100, Distance: 55.61, Other: (i + 1) % 3, OtherDistance: 90}
		},
	}
	if planar {
		plan.Unit = ""
	}
	var places []orb.Point
	for i, demand := range []float64{100, 1600, 400} {
		at := orb.Point{middle + float64(i-1), latitude}
		if at[0] > 180 && !planar {
			at[0] -= 360
		}
		places = append(places, at)
		plan.Sites = append(plan.Sites, Site{At: at, Row: 7 + i, Points: 1, Demand: demand, Opening: 80.5, Service: 12345.6, MeanDistance: 55.31, MaxDistance: 60})
		plan.Points, plan.SiteOf = append(plan.Points, orb.Point{at[0], latitude + 0.5}), append(plan.SiteOf, int32(i))
	}
	plan.Points, plan.SiteOf = append(plan.Points, orb.Point{middle, latitude - 0.5}), append(plan.SiteOf, -1)
	plan.Sites[1].Properties = fmt.Appendf(nil, `{"id":12345678901234567890,"Name":%q,"none":null}`, awkwardName)
	plan.Sites[2].Status = Fixed
	var err error
	if plan.Areas, err = areas.Voronoi(context.Background(), places, plan.Points, planar, nil, 1); err != nil {
		t.Fatal(err)
	}
	return plan
}

func save(t *testing.T, path string, write func(io.Writer) error) {
	t.Helper()
	var b bytes.Buffer
	if err := errors.Join(write(&b), os.WriteFile(path, b.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func TestNeighboursDifferInColour(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 1))
		size, planar := []float64{0.1, 20, 180}[seed%3], seed%2 == 0
		sites, places := make([]Site, 1+r.IntN(300)), []orb.Point{}
		for i := range sites {
			sites[i].At = orb.Point{size * (2*r.Float64() - 1), size * (r.Float64() - 0.5)}
			places = append(places, sites[i].At)
		}
		colours := Colours(sites, planar)
		cells, err := areas.Voronoi(context.Background(), places, nil, planar, nil, 1)
		if err != nil {
			t.Fatal(err)
		}
		owner := map[[2]orb.Point]int{}
		for i, cell := range cells {
			for _, polygon := range cell {
				for k, ring := 1, polygon[0]; k < len(ring); k++ {
					owner[[2]orb.Point{ring[k-1], ring[k]}] = i
					if j, ok := owner[[2]orb.Point{ring[k], ring[k-1]}]; ok && j != i && colours[i] == colours[j] {
						t.Fatalf("seed %d: sites %d and %d share an edge and the colour %s", seed, i, j, colours[i])
					}
				}
			}
		}
	}
}

func TestPropertiesKeepOrderAndSpelling(t *testing.T) {
	list := properties([]byte(`{"z":1.50,"store_name":"A\u00e9","n":null,"tags":["a"],"code":"007"}`))
	if want := [][2]string{{"z", "1.50"}, {"store_name", "Aé"}, {"tags", `["a"]`}, {"code", "007"}}; !reflect.DeepEqual(list, want) {
		t.Errorf("properties = %q, want %q", list, want)
	}
	if got := nameIn([][2]string{{"rownames", "81"}, {"shop_name", "Ab"}}); got != "Ab" {
		t.Errorf("the name beside a row number is %q", got)
	}
	if got := nameIn(list); got != "Aé" {
		t.Errorf("name = %q, want Aé", got)
	}
}

func TestWarningsLoseTheirFolders(t *testing.T) {
	known := []string{"/home/ann/Acme Ltd/q3 sites.csv", "plans/2026/"}
	for text, want := range map[string]string{
		"/home/ann/Acme Ltd/q3 sites.csv: row 3":              "q3 sites.csv: row 3",
		`every site in C:\Users\ann\a.shp is far from ../b/c`: "every site in a.shp is far from c",
		`left "data/raw/city.gpkg:depots" in plans/2026/`:     `left "city.gpkg:depots" in 2026/`,
		"50 km/h, lon/lat, 1/2.5 or https://a.org/b/c.html":   "50 km/h, lon/lat, 1/2.5 or https://a.org/b/c.html",
	} {
		if got := withoutFolders(text, known); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func TestTheBackdropAddsUnderAMegabyte(t *testing.T) {
	var road Road
	for i := range 20 {
		road.Line = append(road.Line, orb.Point{10 + float64(i*i%7)/100, 50 + float64(i)/100})
	}
	for name, corners := range map[string][]orb.Point{
		"the world": {{-170, -55}, {0, 0}, {170, 70}}, "Europe": {{-10, 36}, {30, 70}}, "Canada's islands": {{-130, 50}, {-60, 82}}, "Fiji": {{177, -19}, {-179, -16}},
	} {
		p := newPage(&Plan{Points: corners, SiteOf: slices.Repeat([]int32{-1}, len(corners)), Roads: slices.Repeat([]Road{road}, 5000)})
		text, err := json.Marshal([]any{p.Backdrop, p.Roads})
		if err != nil || len(text) > 900_000 || len(text) < 300_000 {
			t.Errorf("%s: %d bytes (error: %v)", name, len(text), err)
		}
	}
}

func TestIntricateAreasAreThinnedToFit(t *testing.T) {
	plan := threeSites(t, 10, 50, true)
	var ring orb.Ring
	for i := range 2 * mostAreaVertices {
		sin, cos := math.Sincos(math.Pi * float64(i) / mostAreaVertices)
		ring = append(ring, orb.Point{10 + cos, 50 + sin})
	}
	plan.Areas[0] = orb.MultiPolygon{{ring}}
	if p := newPage(plan); !p.Simplified || countVertices(p.Sites[0].Rings) > mostAreaVertices || countVertices(p.Sites[0].Rings) < 1000 {
		t.Errorf("%d vertices are left", countVertices(p.Sites[0].Rings))
	}
}

// alike allows for the rounding of a see-through colour.
func alike(a, b string) bool {
	var x, y [3]int
	_, errA := fmt.Sscanf(a, "#%02x%02x%02x", &x[0], &x[1], &x[2])
	_, errB := fmt.Sscanf(b, "#%02x%02x%02x", &y[0], &y[1], &y[2])
	return errA == nil && errB == nil && max(x[0]-y[0], y[0]-x[0], x[1]-y[1], y[1]-x[1], x[2]-y[2], y[2]-x[2]) <= 5
}
