package facility

import (
	"cmp"
	"os"
	"runtime"
	"strings"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/facility/internal/solve"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// request is checked options, with their defaults, dealt out to the stages.
type request struct {
	command Command
	load    load.Spec
	travel  travel.Spec
	solve   solve.Spec
	tariff  score.Tariff
	output  output.Destination
}

// mostThreads keeps a mistyped --threads from claiming memory for idle workers.
const mostThreads = 1024

// newRequest checks all that can be checked without reading a layer.
func newRequest(command Command, o Options, progress reporter, warnings *message.Warnings) (*request, error) {
	if err := check(command, &o, checkCommand, checkCombination, checkValues, checkCount); err != nil {
		return nil, err
	}
	o.Power, o.Rate, o.Epsilon = cmp.Or(o.Power, 2), cmp.Or(o.Rate, 1), cmp.Or(o.Epsilon, 0.001)
	o.Threads = min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), mostThreads)
	o.Seed = cmp.Or(o.Seed, new(uint64(1)))

	r := &request{
		command: command,
		load:    o.loadSpec(command),
		solve:   o.solveSpec(progress),
		tariff:  score.Tariff{Power: o.Power, Rate: o.Rate},
		output:  output.Destination{Path: o.Output, Summary: o.Summary, Layers: o.Layers, Sweep: command == sweep},
	}
	var err error
	if r.travel, err = o.travelSpec(warnings); err != nil {
		return nil, err
	}
	if err := r.output.Settle(); err != nil {
		return nil, &UsageError{err}
	}
	if o.Boundary.given() && !r.output.HasAreas() {
		warnings.Add("--boundary has no effect: it clips the areas, which are not written")
	}
	var stdin *os.File
	if o.stdinReaders() > 0 {
		stdin, _ = o.Stdin.(*os.File)
	}
	return r, r.output.Check(r.load.Paths(), stdin, warnings)
}

func (o *Options) reader() load.Reader {
	return load.Reader{Stdin: o.Stdin, Reading: geo.ReadOptions{
		CRS: o.CRS, Planar: o.Planar, Lon: o.Lon, Lat: o.Lat,
		Layer: o.Layer, Encoding: o.Encoding, Decimal: o.Decimal, SkipInvalid: o.SkipInvalid,
	}}
}

func (o *Options) loadSpec(command Command) load.Spec {
	return load.Spec{
		Reader: o.reader(), FreeCentres: command == Cluster,
		Input: load.Source(o.Input), Candidates: load.Source(o.Candidates), Existing: load.Source(o.Existing),
		Sites: load.Source(o.Sites), Boundary: load.Source(o.Boundary),
		Demand: o.Demand, Weights: o.Weights, Fixed: o.Fixed, OpenCost: o.OpenCost,
	}
}

func (o *Options) travelSpec(warnings *message.Warnings) (travel.Spec, error) {
	spec := travel.Spec{Power: o.Power, Epsilon: o.Epsilon, Threads: o.Threads}
	name := strings.ToLower(o.Unit)
	var known bool
	if spec.Unit, known = travel.UnitNamed(cmp.Or(name, "km")); !known {
		return spec, usagef("--unit needs km, m, mi or ft, not %q", name)
	}
	if o.Planar {
		if name != "" {
			warnings.Add("--unit %s is ignored: with --planar, distances are in the file's own coordinates", name)
		}
		spec.Unit = travel.Planar
	}
	if o.MaxDistance == "" {
		return spec, nil
	}
	reach, ok := travel.ParseQuantity(o.MaxDistance)
	switch {
	case !ok:
		return spec, usagef("--max-distance needs a distance above 0, such as 4, 500m or 2.5mi, not %q", o.MaxDistance)
	case o.Planar && reach.Unit.Name != "":
		return spec, usagef("with --planar, --max-distance is a plain number in the file's own coordinates, not %q", o.MaxDistance)
	}
	spec.Reach = reach.In(spec.Unit)
	return spec, nil
}

func (o *Options) solveSpec(progress reporter) solve.Spec {
	return solve.Spec{
		K: o.K, MaxSites: o.MaxSites, From: o.From, To: o.To, Power: o.Power, Rate: o.Rate, TimeLimit: o.TimeLimit,
		Search: kmeans.Options{
			Method: kmeans.Method(strings.ToLower(o.Method)), Epsilon: o.Epsilon, Seed: *o.Seed, Threads: o.Threads,
			NoBound: o.NoBound, Delta: o.Delta, Grid: o.Grid, Progress: progress.ofSolver,
		},
	}
}
