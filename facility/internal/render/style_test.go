package render

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

// drawn is what QGIS made of one feature.
type drawn struct {
	Colour string
	Inked  float64 // pixels
	Labels []string
}

// drawInQGIS returns, for each plan and layer, how the features of testdata/draw_styles.py are drawn.
func drawInQGIS(t *testing.T, plans ...*Plan) (results []map[string][]drawn) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('qgis'))").Run() != nil {
		missing(t, "QGIS")
	}
	command := exec.Command(python, filepath.Join("testdata", "draw_styles.py"))
	for _, plan := range plans {
		folder := t.TempDir()
		command.Args = append(command.Args, folder)
		for _, layer := range []string{"sites", "assignments", "areas", "links", "candidates"} {
			save(t, filepath.Join(folder, layer+".qml"), func(w io.Writer) error { return WriteStyle(w, layer, plan) })
		}
	}
	command.Env = append(os.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+t.TempDir())
	var complaints bytes.Buffer
	command.Stderr = &complaints
	out, err := command.Output()
	if err == nil {
		err = json.Unmarshal(out, &results)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, &complaints)
	}
	return results
}

func TestQGISDrawsTheStyles(t *testing.T) {
	few, many, added := threeSites(t, 10, 50, false), threeSites(t, 10, 50, false), threeSites(t, 10, 50, false)
	added.Sites[2].Status = Existing
	for i := range mostLegendEntries {
		many.Sites = append(many.Sites, Site{At: orb.Point{float64(i), 0}})
		added.Sites = append(added.Sites, Site{At: orb.Point{float64(i), 0}, Status: Existing})
	}
	plans := []*Plan{few, many, added}
	for n, layers := range drawInQGIS(t, plans...) {
		colours := append(Colours(plans[n].Sites, false)[:3], unservedColour)
		labels := [][]string{{"<b>North</b> (85%)"}, {"Site 2"}, {"Old"}}
		if plans[n] == added {
			colours[2], labels[2] = mutedColour, nil
		}
		for _, layer := range []string{"sites", "assignments", "areas", "links"} {
			for i, want := range colours {
				if got := layers[layer][i].Colour; (i < 3 || layer == "assignments") && !alike(got, want) {
					t.Errorf("plan %d: %s feature %d is drawn in %s, want %s", n, layer, i+1, got, want)
				}
			}
		}
		sites, candidates := layers["sites"], layers["candidates"]
		for i, want := range labels {
			if !slices.Equal(sites[i].Labels, want) {
				t.Errorf("plan %d: site %d is labelled %q, want %q", n, i+1, sites[i].Labels, want)
			}
		}
		if sites[1].Inked < 2*sites[2].Inked || plans[n] != added && sites[2].Inked < 2*sites[0].Inked {
			t.Errorf("plan %d: sites with demand 100, 1600 and 400 are drawn as %v", n, sites[:3])
		}
		for i, want := range []string{"#3f007d", "#807dba", "#d9d9d9", "#ffffff"} {
			if !alike(candidates[i].Colour, want) {
				t.Errorf("candidate %d is drawn in %s, want %s", i+1, candidates[i].Colour, want)
			}
		}
	}
}
