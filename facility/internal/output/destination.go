// Package output is the last stage: it knows the destinations and the layers, and writes them.
package output

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/internal/message"
)

// Destination is where a result goes. Settle fills in the rest.
type Destination struct {
	Path     string   // -o
	Summary  string   // --summary
	Layers   []string // --layers
	From, To int      // a sweep's counts; To is 0 for a plan
	Compared bool     // the result is a comparison

	LayersNamed bool // Layers were given, and are not the default

	kind     kind
	toDevice bool     // Path is a pipe or a device
	inputs   []string // the files that no output may replace
}

// kind is the kind of output that a path asks for.
type kind int

const (
	toStream kind = iota
	toFolder
	toGeoJSON
	toGeoPackage
	toCSV
	toChart
)

var (
	planKinds  = map[string]kind{".geojson": toGeoJSON, ".json": toGeoJSON, ".gpkg": toGeoPackage, ".csv": toCSV}
	sweepKinds = map[string]kind{".csv": toCSV, ".svg": toChart}
)

// LayerNames lists the layers of a plan, in the order in which they are written.
var LayerNames = []string{"sites", "assignments", "areas", "links", "candidates"}

// The files of an output folder, beside each layer's own.
const (
	summaryFile    = "summary.json"
	mapFile        = "map.html"
	comparisonFile = "comparison.json"
	sweepTableFile = "sweep.csv"
	sweepChartFile = "sweep.svg"
)

// Settle checks all that can be checked from the options alone.
func (d *Destination) Settle() error {
	kinds, plain, offer := planKinds, toGeoJSON, ".geojson, .gpkg or .csv"
	if d.To > 0 {
		kinds, plain, offer = sweepKinds, toCSV, ".csv or .svg"
	}
	named, known := kinds[strings.ToLower(filepath.Ext(d.Path))]
	info, err := os.Stat(d.Path)
	d.toDevice = strings.HasPrefix(d.Path, "/dev/fd/") || d.Path == "/dev/stdout" || err == nil && !info.IsDir() && !info.Mode().IsRegular()
	switch {
	case d.Path == "" || d.Path == "-":
		d.kind = toStream
	case os.IsPathSeparator(d.Path[len(d.Path)-1]), err == nil && info.IsDir() && !known:
		d.kind = toFolder
	case d.Compared:
		return message.Errorf("-o %s: compare writes a folder; end the name with /", d.Path)
	case known:
		d.kind = named
	case d.toDevice:
		d.kind = plain
	default:
		return message.Errorf("-o %s: end the name with %s for a file, or with / for a folder", d.Path, offer)
	}
	if d.Summary == "-" && d.kind == toStream {
		return message.Errorf("--summary - needs -o PATH, or the result and the summary would share stdout")
	}
	if err := d.settleLayers(); err != nil {
		return err
	}
	if d.summaryApart() && slices.ContainsFunc(d.resultPaths(), func(path string) bool { return samePath(path, d.Summary) }) {
		return message.Errorf("--summary %s is also written by -o; give it another name", d.Summary)
	}
	return nil
}

func (d *Destination) settleLayers() error {
	asked := d.Layers
	for _, name := range asked {
		if !slices.Contains(LayerNames, name) {
			return message.Errorf("--layers takes any of %s, not %q", strings.Join(LayerNames, ","), name)
		}
	}
	switch {
	case len(asked) > 0:
		d.LayersNamed = true
	case d.kind == toCSV:
		asked = []string{"assignments"}
	default:
		asked = []string{"sites", "assignments", "areas"}
	}
	d.Layers = slices.DeleteFunc(slices.Clone(LayerNames), func(name string) bool { return !slices.Contains(asked, name) })
	if d.kind == toCSV && (len(d.Layers) > 1 || d.Wants("areas") || d.Wants("links")) {
		return message.Errorf("a .csv file holds one layer of points; for %s use -o DIR/ or a .gpkg file", strings.Join(d.Layers, ","))
	}
	return nil
}

// Wants reports whether a layer is written.
func (d *Destination) Wants(layer string) bool { return slices.Contains(d.Layers, layer) }

// resultPaths lists the files that -o will write.
func (d *Destination) resultPaths() []string {
	var names []string
	switch {
	case d.kind == toStream:
		return nil
	case d.kind != toFolder:
		return []string{d.Path}
	case d.Compared:
		names = []string{comparisonFile, mapFile}
	case d.To > 0:
		names = []string{sweepTableFile, sweepChartFile, summaryFile}
		const mostChecked = 1000 // writing checks them all again
		for count := max(1, d.From); count <= d.To && len(names) < mostChecked; count++ {
			names = append(names, sweepSitesFile(count))
		}
	default:
		for _, layer := range d.Layers {
			names = append(names, layer+".geojson", layer+".qml")
		}
		names = append(names, summaryFile, mapFile)
	}
	for i, name := range names {
		names[i] = d.inFolder(name)
	}
	return names
}

func (d *Destination) inFolder(name string) string { return filepath.Join(d.Path, name) }

// Check refuses, before any work is spent, a path that writing would refuse.
// stdin is the standard input if that is one of the inputs, and else nil.
func (d *Destination) Check(ctx context.Context, inputs []string, stdin *os.File, warnings *message.Warnings) error {
	d.inputs = inputs
	paths := d.resultPaths()
	if d.summaryApart() {
		paths = append(paths, d.Summary)
	}
	if err := checkNotStdin(stdin, paths); err != nil {
		return err
	}
	if err := file.Check(inputs, paths...); err != nil {
		return err
	}
	if d.kind == toGeoPackage {
		return file.CheckGeoPackage(ctx, d.Path, d.Layers, LayerNames)
	}
	if d.kind == toFolder && d.To == 0 && !d.Compared {
		for _, layer := range LayerNames {
			path := d.inFolder(layer + ".geojson")
			if _, err := os.Stat(path); err == nil && !d.Wants(layer) {
				warnings.Add("%s was there before and is not part of this plan", path)
			}
		}
	}
	return nil
}

// summaryInFolder reports whether --summary names the output folder's own summary, which then gets the timings.
func (d *Destination) summaryInFolder() bool {
	return d.kind == toFolder && samePath(d.Summary, d.inFolder(summaryFile))
}

// summaryApart reports whether --summary names a file of its own.
func (d *Destination) summaryApart() bool {
	return d.Summary != "" && d.Summary != "-" && !d.summaryInFolder()
}

func samePath(a, b string) bool {
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errors.Join(errA, errB) == nil && a == b
}

// checkNotStdin catches an input that the shell opened, as in "- -o a.geojson < a.geojson".
func checkNotStdin(stdin *os.File, paths []string) error {
	if stdin == nil {
		return nil
	}
	input, err := stdin.Stat()
	if err != nil || !input.Mode().IsRegular() {
		return nil
	}
	for _, path := range paths {
		if output, err := os.Stat(path); err == nil && os.SameFile(input, output) {
			return message.Errorf("%s is the input on stdin and would be replaced; write to another path", path)
		}
	}
	return nil
}
