package report

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
)

// awkwardName would run or break the page if it were taken as markup.
const awkwardName = `</script><img src=x onerror=document.title=1> {{plan}} & "Zoë"`

// missing skips a test that lacks a program, except in CI.
func missing(t *testing.T, program string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", program)
	}
	t.Skipf("%s is not installed", program)
}

// threeSites has them in a row, a degree apart about longitude middle, each with
// a point to its north; a fourth point to the south is unserved.
func threeSites(t *testing.T, middle, latitude float64, planar bool) *Plan {
	t.Helper()
	plan := &Plan{
		Title: awkwardName, Planar: planar, Unit: "km", Opening: 250, Service: 750, LowerBound: new(999.59), Gap: new(0.00041),
		Unserved: 1, Bands: []Band{{50, 0.25}, {100, 0.9999}}, Facts: []Fact{{"Projection", awkwardName}}, Warnings: []string{awkwardName},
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
	plan.Sites[2].Fixed = true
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

// xmlTexts returns the text of a document, which must be well formed.
func xmlTexts(t *testing.T, document []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(document)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, document)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestSweepChart(t *testing.T) {
	rows := []SweepRow{{K: 1, Opening: 500, Service: 9000}, {K: 2, Opening: 1000, Service: 234}, {K: 3, Opening: 1500, Service: 100, LowerBound: new(1590.0)}}
	unserved := slices.Clone(rows)
	unserved[0].UnservedDemand, unserved[1].UnservedDemand = 9, 2
	for _, c := range []struct {
		rows []SweepRow
		want []string
	}{
		{rows, []string{"Cheapest: 2 sites, at 1,234.", "Lower bound", "3 sites: 1,600, lower bound 1,590", "Cost by number of sites: <b>& x"}},
		{unserved, []string{"Cheapest: 3 sites, at 1,600. That is the most tried; more may cost less.", "Leaves demand unserved"}},
		{[]SweepRow{{K: 1}}, []string{"Cheapest: 1 site, at 0."}},
	} {
		var b bytes.Buffer
		if err := WriteSweep(&b, "<b>&\x01x", c.rows); err != nil || strings.Contains(b.String(), "NaN") {
			t.Fatalf("%v\n%s", err, &b)
		}
		texts := xmlTexts(t, b.Bytes())
		for _, want := range c.want {
			if !slices.Contains(texts, want) {
				t.Errorf("the chart lacks %q; it has %q", want, texts)
			}
		}
	}
}

// TestQGISDrawsTheStyles has QGIS draw one feature at a time, with a few sites
// and with more than the legend lists.
func TestQGISDrawsTheStyles(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('qgis'))").Run() != nil {
		missing(t, "QGIS")
	}
	few, many := threeSites(t, 10, 50, false), threeSites(t, 10, 50, false)
	for i := range mostLegendEntries {
		many.Sites = append(many.Sites, Site{At: orb.Point{float64(i), 0}})
	}
	plans, folders := []*Plan{few, many}, []string{t.TempDir(), t.TempDir()}
	for i, plan := range plans {
		for _, layer := range []string{"sites", "assignments", "areas", "links"} {
			save(t, filepath.Join(folders[i], layer+".qml"), func(w io.Writer) error { return WriteStyle(w, layer, plan) })
		}
	}
	command := exec.Command(python, append([]string{filepath.Join("testdata", "draw_styles.py")}, folders...)...)
	command.Env = append(os.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+t.TempDir())
	var complaints bytes.Buffer
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &complaints)
	}
	lines := bytes.NewReader(out)
	for _, plan := range plans {
		colours := append(Colours(plan.Sites, false)[:3], unservedColour)
		for _, layer := range []string{"sites", "assignments", "areas", "links"} {
			var inked [4]float64
			for i, want := range colours {
				var got string
				if _, err := fmt.Fscan(lines, &got, &inked[i]); err != nil {
					t.Fatalf("%v in\n%s", err, out)
				}
				if (i < 3 || layer == "assignments") && !alike(got, want) {
					t.Errorf("%d sites: %s feature %d is drawn in %s, want %s", len(plan.Sites), layer, i+1, got, want)
				}
			}
			if layer == "sites" && !(inked[1] > 2*inked[2] && inked[2] > 2*inked[0]) {
				t.Errorf("sites with demand 100, 1600 and 400 cover %v pixels", inked[:3])
			}
		}
	}
}

// alike allows for the rounding of a see-through colour.
func alike(a, b string) bool {
	var x, y [3]int
	_, errA := fmt.Sscanf(a, "#%02x%02x%02x", &x[0], &x[1], &x[2])
	_, errB := fmt.Sscanf(b, "#%02x%02x%02x", &y[0], &y[1], &y[2])
	return errA == nil && errB == nil && max(x[0]-y[0], y[0]-x[0], x[1]-y[1], y[1]-x[1], x[2]-y[2], y[2]-x[2]) <= 5
}
