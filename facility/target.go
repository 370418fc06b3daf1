package facility

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo/file"
)

// target is the kind of output that Options.Output asks for.
type target int

const (
	toStream target = iota
	toFolder
	toGeoJSON
	toGeoPackage
	toCSV
	toChart
)

var (
	planTargets  = map[string]target{".geojson": toGeoJSON, ".json": toGeoJSON, ".gpkg": toGeoPackage, ".csv": toCSV}
	sweepTargets = map[string]target{".csv": toCSV, ".svg": toChart}
	layerNames   = []string{"sites", "assignments", "areas", "links"}
)

// The files of an output folder, beside each layer's own.
const (
	summaryFile    = "summary.json"
	mapFile        = "map.html"
	sweepTableFile = "sweep.csv"
	sweepChartFile = "sweep.svg"
)

func (r *request) settleTarget() error {
	targets, plain, offer := planTargets, toGeoJSON, ".geojson, .gpkg or .csv"
	if r.command == sweep {
		targets, plain, offer = sweepTargets, toCSV, ".csv or .svg"
	}
	kind, known := targets[strings.ToLower(filepath.Ext(r.Output))]
	info, err := os.Stat(r.Output)
	r.toDevice = strings.HasPrefix(r.Output, "/dev/fd/") || r.Output == "/dev/stdout" || err == nil && !info.IsDir() && !info.Mode().IsRegular()
	switch {
	case r.Output == "" || r.Output == "-":
		r.target = toStream
	case os.IsPathSeparator(r.Output[len(r.Output)-1]), err == nil && info.IsDir() && !known:
		r.target = toFolder
	case known:
		r.target = kind
	case r.toDevice:
		r.target = plain
	default:
		return usagef("-o %s: end the name with %s for a file, or with / for a folder", r.Output, offer)
	}
	if r.Summary == "-" && r.target == toStream {
		return usagef("--summary - needs -o PATH, or the result and the summary would share stdout")
	}
	return r.settleLayers()
}

func (r *request) settleLayers() error {
	asked := r.Layers
	for _, name := range asked {
		if !slices.Contains(layerNames, name) {
			return usagef("--layers takes any of %s, not %q", strings.Join(layerNames, ","), name)
		}
	}
	switch {
	case len(asked) > 0:
	case r.target == toCSV:
		asked = []string{"assignments"}
	default:
		asked = []string{"sites", "assignments", "areas"}
	}
	r.Layers = slices.DeleteFunc(slices.Clone(layerNames), func(name string) bool { return !slices.Contains(asked, name) })
	if r.target == toCSV && (len(r.Layers) > 1 || r.wants("areas") || r.wants("links")) {
		return usagef("a .csv file holds one layer, assignments or sites; for %s use -o DIR/ or a .gpkg file", strings.Join(r.Layers, ","))
	}
	if r.Boundary.given() && !r.wants("areas") {
		r.warn("--boundary has no effect: it clips the areas, which are not written")
	}
	return nil
}

func (r *request) wants(layer string) bool { return slices.Contains(r.Layers, layer) }

// resultPaths lists the files that -o will write.
func (r *request) resultPaths() []string {
	var names []string
	switch {
	case r.target == toStream:
		return nil
	case r.target != toFolder:
		return []string{r.Output}
	case r.command == sweep:
		names = []string{sweepTableFile, sweepChartFile, summaryFile}
	default:
		for _, layer := range r.Layers {
			names = append(names, layer+".geojson", layer+".qml")
		}
		names = append(names, summaryFile, mapFile)
	}
	for i, name := range names {
		names[i] = r.inFolder(name)
	}
	return names
}

func (r *request) inFolder(name string) string { return filepath.Join(r.Output, name) }

// checkOutputs refuses, before any work is spent, a path that Write would refuse.
func (r *request) checkOutputs(inputs []string) error {
	paths := r.resultPaths()
	if r.Summary != "" && r.Summary != "-" && !r.summaryInFolder() {
		if slices.ContainsFunc(paths, func(path string) bool { return samePath(path, r.Summary) }) {
			return usagef("--summary %s is also written by -o; give it another name", r.Summary)
		}
		paths = append(paths, r.Summary)
	}
	if err := r.checkNotStdin(paths); err != nil {
		return err
	}
	if err := file.Check(inputs, paths...); err != nil {
		return err
	}
	if r.target == toFolder && r.command != sweep {
		for _, layer := range layerNames {
			path := r.inFolder(layer + ".geojson")
			if _, err := os.Stat(path); err == nil && !r.wants(layer) {
				r.warn("%s was there before and is not part of this plan", path)
			}
		}
	}
	return nil
}

// summaryInFolder reports whether --summary names the output folder's own summary, which then gets the timings.
func (r *request) summaryInFolder() bool {
	return r.target == toFolder && samePath(r.Summary, r.inFolder(summaryFile))
}

func samePath(a, b string) bool {
	a, errA := filepath.Abs(a)
	b, errB := filepath.Abs(b)
	return errors.Join(errA, errB) == nil && a == b
}

// checkNotStdin catches an input that the shell opened, as in "- -o a.geojson < a.geojson".
func (r *request) checkNotStdin(paths []string) error {
	stdin, isFile := r.Stdin.(*os.File)
	if !isFile || !slices.ContainsFunc(r.sources(), func(s Source) bool { return s.Path == "-" }) {
		return nil
	}
	input, err := stdin.Stat()
	if err != nil || !input.Mode().IsRegular() {
		return nil
	}
	for _, path := range paths {
		if output, err := os.Stat(path); err == nil && os.SameFile(input, output) {
			return fmt.Errorf("%s is the input on stdin and would be replaced; write to another path", path)
		}
	}
	return nil
}
