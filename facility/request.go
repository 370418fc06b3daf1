package facility

import (
	"cmp"
	"context"
	"math"
	"os"
	"runtime"
	"strconv"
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
	goal    score.Goal
	output  output.Destination

	title           string
	hasOpeningCosts bool
}

// mostThreads keeps a mistyped --threads from claiming memory for idle workers.
const mostThreads = 1024

// newRequest checks all that can be checked without reading a layer.
func newRequest(ctx context.Context, command Command, o Options, progress reporter, warnings *message.Warnings) (*request, error) {
	if err := check(command, &o, checkCommand, checkCombination, checkValues, checkObjective, checkCount, checkModel); err != nil {
		return nil, err
	}
	o.fillDefaults()
	r := &request{
		command: command, title: o.Title, hasOpeningCosts: o.hasOpeningCosts(),
		load:   o.loadSpec(command),
		tariff: score.Tariff{Power: o.Power, Rate: o.Rate},
		goal:   o.goal(command),
		output: output.Destination{Path: o.Output, Summary: o.Summary, Layers: o.Layers, From: o.From, To: o.To},
	}
	var travelErr, solveErr error
	r.travel, travelErr = o.travelSpec(progress, warnings)
	r.solve, solveErr = o.solveSpec(progress)
	if err := cmp.Or(travelErr, solveErr, r.load.CheckLimits(), r.output.Settle()); err != nil {
		return nil, &UsageError{err}
	}
	r.solve.Reach = r.travel.Reach
	if r.output.Wants("candidates") && command != SiteSelect {
		return nil, usagef("%s has no candidates for --layers to write", command)
	}
	if o.Boundary.given() && !r.output.Wants("areas") {
		warnings.Add("--boundary has no effect: it clips the areas, which are not written")
	}
	var stdin *os.File
	if o.stdinReaders() > 0 {
		stdin, _ = o.Stdin.(*os.File)
	}
	return r, r.output.Check(ctx, r.load.Paths(), stdin, warnings)
}

func (o *Options) reader() load.Reader {
	return load.Reader{Stdin: o.Stdin, Reading: geo.ReadOptions{
		CRS: o.CRS, Planar: o.Planar, Lon: o.Lon, Lat: o.Lat,
		Layer: o.Layer, Encoding: o.Encoding, Decimal: o.Decimal, SkipInvalid: o.SkipInvalid, KeepUnplaced: o.Matrix.given(), Threads: o.Threads,
	}}
}

func (o *Options) fillDefaults() {
	if o.Roads.given() || o.Matrix.given() {
		o.Power = cmp.Or(o.Power, 1)
	}
	o.Power, o.Rate, o.Epsilon = cmp.Or(o.Power, 2), cmp.Or(o.Rate, 1), cmp.Or(o.Epsilon, 0.001)
	o.Threads = min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), mostThreads)
	o.Seed = cmp.Or(o.Seed, new(uint64(1)))
	o.SiteKey = cmp.Or(o.SiteKey, o.Key)
}

func (o *Options) loadSpec(command Command) load.Spec {
	return load.Spec{
		Reader: o.reader(), FreeCentres: command == Cluster, Closing: o.Close > 0, Limited: o.hasLimits(),
		Input: load.Source(o.Input), Candidates: load.Source(o.Candidates), Existing: load.Source(o.Existing),
		Sites: load.Source(o.Sites), Boundary: load.Source(o.Boundary), Roads: load.Source(o.Roads), Matrix: load.Source(o.Matrix),
		Demand: o.Demand, Weights: o.Weights, Fixed: o.Fixed, OpenCost: o.OpenCost, Label: o.Label,
		Key: o.Key, SiteKey: o.SiteKey, Capacity: o.Capacity, MinLoad: o.MinLoad, Load: o.Load,
	}
}

func (o *Options) travelSpec(progress reporter, warnings *message.Warnings) (travel.Spec, error) {
	spec := travel.Spec{
		Reader: o.reader(), Roads: load.Source(o.Roads), Matrix: load.Source(o.Matrix),
		Key: o.Key, SiteKey: o.SiteKey,
		Power: o.Power, Epsilon: o.Epsilon, AnyReach: o.objective() == score.Farthest, Threads: o.Threads, Progress: progress.ofRoads,
	}
	err := spec.Parse(travel.Texts{
		Unit: o.Unit, MaxDistance: o.MaxDistance, MatrixFields: o.MatrixFields,
		Mode: o.Travel, Direction: o.Direction, Oneway: o.Oneway, Speed: o.Speed, MaxSnap: o.MaxSnap,
	}, warnings)
	return spec, err
}

func (o *Options) solveSpec(progress reporter) (solve.Spec, error) {
	spec := solve.Spec{
		K: o.K, MaxSites: o.MaxSites, Add: o.Add, Close: o.Close, From: o.From, To: o.To,
		Power: o.Power, Rate: o.Rate, Split: o.Split, TimeLimit: o.TimeLimit,
		Objective: map[string]kmeans.Objective{score.Fewest: kmeans.Fewest, score.Farthest: kmeans.Farthest}[o.objective()],
		Search: kmeans.Options{
			Method: kmeans.Method(strings.ToLower(o.Method)), Epsilon: o.Epsilon, Seed: *o.Seed, Threads: o.Threads,
			NoBound: o.NoBound, Delta: o.Delta, Grid: o.Grid, Progress: progress.ofSolver,
		},
	}
	var ok bool
	if o.Cover != "" {
		if spec.Cover, ok = parsePercent(o.Cover); !ok || spec.Cover == 0 || spec.Cover > 1 {
			return spec, message.Errorf("--cover needs a share above 0%% and at most 100%%, such as 90%%, not %q", o.Cover)
		}
	}
	if o.Balance != "" {
		spec.Balance = new(0.0)
		if *spec.Balance, ok = parsePercent(o.Balance); !ok {
			return spec, message.Errorf("--balance needs a share with its sign, such as 5%%, not %q", o.Balance)
		}
	}
	return spec, nil
}

// parsePercent wants the sign, since a bare 0.5 could be half or a two-hundredth.
func parsePercent(text string) (share float64, ok bool) {
	number, signed := strings.CutSuffix(strings.TrimSpace(text), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	return percent / 100, err == nil && percent >= 0 && percent <= math.MaxFloat64 && (signed || percent == 0)
}

func (o *Options) goal(command Command) score.Goal {
	goal := score.Goal{Name: o.objective(), Epsilon: o.Epsilon}
	if goal.Name == score.Cost && o.hasCount() && o.MaxDistance != "" {
		goal.Name = score.Coverage
	}
	switch {
	case command == Assign && !o.hasLimits():
		goal.Unasked = "assign costs the sites as given"
	case o.NoBound:
		goal.Unasked = "--no-bound was given"
	}
	return goal
}
