// Command geokm-bench runs geokm and its peers on the same inputs and prints
// the tables that docs/performance.md sums up.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// An experiment fills one table.
type experiment struct {
	name, title string
	fill        func(*bench, *table) error
}

var experiments = []experiment{
	{"optima", "p-median against proven optima", optimaTable},
	{"tight", "p-median with --epsilon 0.00001", tightTable},
	{"pam", "p-median against FasterPAM", pamTable},
	{"merge", "What the merge and the bound are worth", mergeTable},
	{"highs", "Real jobs against HiGHS", highsTable},
	{"cover", "Covering against HiGHS", coverTable},
	{"capacity", "Capacities against HiGHS", capacityTable},
	{"cpmp", "Capacitated p-median", cpmpTable},
	{"cpmp-tight", "Capacitated p-median with --epsilon 0.00001", cpmpTightTable},
	{"porto", "Porto's roads against SciPy", portoTable},
	{"network", "A network of five million nodes", networkTable},
	{"free", "Free centres with their proof", freeTable},
	{"cluster", "Free centres against scikit-learn, faiss and QGIS", clusterTable},
	{"million", "Free centres on a million points", millionTable},
	{"cpu", "Vector instructions and threads", cpuTable},
	{"sweep", "A sweep against separate runs", sweepTable},
	{"scale", "From 100,000 to 1,000,000 points", scaleTable},
	{"cover-scale", "Covering from 100,000 to 1,000,000 points", coverScaleTable},
	{"capacity-scale", "Capacities on many points", capacityScaleTable},
	{"extremes", "Very few and very many sites", extremesTable},
	{"huge", "Ten million points", hugeTable},
	{"release", "A million points against the release", releaseTable},
	{"reading", "Reading against the release", readingTable},
	{"boundary", "Clipping areas to a boundary", boundaryTable},
	{"line", "Areas of sites on one line", lineTable},
	{"files", "Reading and writing against GDAL", filesTable},
	{"chart", "Cost against time", chartTable},
}

// bench is one run of the benchmark: its settings, and what its tables share.
type bench struct {
	ctx        context.Context
	log        io.Writer
	data       string
	seeds      int
	rows       *regexp.Regexp
	cache      string
	peersOnly  bool
	python     string
	qgisPython string
	current    program
	release    program
	chart      string
	scratch    string

	solved   map[string]outcome
	commands map[string]commandRun
	versions map[string]bool
	fresh    map[string]bool // the peers' results that this run made
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if os.Getenv(childVariable) != "" {
		err = serveChild(ctx, os.Stdin, os.Stdout)
	} else {
		err = run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	}
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "geokm-bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out, log io.Writer) error {
	b := &bench{
		ctx: ctx, log: log, release: program{commit: releaseCommit},
		solved: map[string]outcome{}, commands: map[string]commandRun{},
		versions: map[string]bool{}, fresh: map[string]bool{},
	}
	chosen, err := b.parse(args)
	if err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "geokm-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)

	var targets []target
	var faults []error
	for _, e := range chosen {
		t := &table{title: e.title}
		err := e.fill(b, t)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		// A missing peer should not cost the tables that do without it.
		if err != nil {
			faults = append(faults, fmt.Errorf("table %s: %w", e.name, err))
		} else if len(t.rows) > 0 && !b.peersOnly {
			t.write(out)
			targets = append(targets, t.targets...)
		}
	}
	if !b.peersOnly {
		writeTargets(out, targets)
		b.writeSetting(out, args)
	}
	return errors.Join(faults...)
}

// parse reads the flags, before or after the table names, and returns the tables asked for.
func (b *bench) parse(args []string) ([]experiment, error) {
	flags := flag.NewFlagSet("geokm-bench", flag.ContinueOnError)
	flags.SetOutput(b.log)
	flags.StringVar(&b.data, "data", os.Getenv("GEOKM_DATA"), "`folder` that holds the public data sets; GEOKM_DATA sets it too")
	flags.IntVar(&b.seeds, "seeds", 3, "runs for each median")
	rows := flags.String("rows", "", "run only the rows whose name matches this `regexp`, such as 'fl1400 k=50$'")
	flags.StringVar(&b.cache, "cache", "", "keep the peers' results in this `folder` and reuse them")
	flags.BoolVar(&b.peersOnly, "peers-only", false, "run only the peers, to fill -cache")
	b.python, b.qgisPython = "python3", "/usr/bin/python3"
	flags.Func("python", "the Python `program` that has the peers (default: "+b.python+")", findProgram(&b.python))
	flags.Func("qgis-python", "the Python `program` that has QGIS (default: "+b.qgisPython+")", findProgram(&b.qgisPython))
	flags.Func("geokm", "the geokm `program` to time (default: built from the clone you are in)", findProgram(&b.current.path))
	flags.Func("release", "the released `program` (default: built from commit "+releaseCommit+")", findProgram(&b.release.path))
	flags.StringVar(&b.chart, "chart", "", "write the chart table as SVG to this `file`")
	flags.Usage = func() {
		fmt.Fprint(b.log, "Usage: geokm-bench [flags] [table ...]\n\nTables (default: all):\n")
		for _, e := range experiments {
			fmt.Fprintf(b.log, "  %-15s %s\n", e.name, e.title)
		}
		fmt.Fprint(b.log, "\nFlags:\n")
		flags.PrintDefaults()
	}
	var chosen []experiment
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			break
		}
		i := slices.IndexFunc(experiments, func(e experiment) bool { return e.name == flags.Arg(0) })
		if i < 0 {
			return nil, fmt.Errorf("there is no table %q; -h lists them", flags.Arg(0))
		}
		chosen, args = append(chosen, experiments[i]), flags.Args()[1:]
	}
	var err error
	if b.rows, err = regexp.Compile(*rows); err != nil {
		return nil, fmt.Errorf("-rows: %w", err)
	}
	if b.seeds < 1 {
		return nil, errors.New("-seeds must be at least 1")
	}
	if b.peersOnly && b.cache == "" {
		return nil, errors.New("-peers-only needs -cache, or its results are lost")
	}
	if chosen == nil {
		chosen = experiments
	}
	return chosen, nil
}

// findProgram sets a path that holds in any folder, as programs run in the data's.
func findProgram(path *string) func(string) error {
	return func(name string) error {
		found, err := exec.LookPath(name)
		if err == nil {
			*path, err = filepath.Abs(found)
		}
		return err
	}
}

// wants says whether -rows keeps a row, and if so reports that it starts.
func (b *bench) wants(t *table, row string) bool {
	if !b.rows.MatchString(row) {
		t.partial = true
		return false
	}
	fmt.Fprintf(b.log, "%s: %s\n", t.title, row)
	return true
}

// lastLine is the part of a failed program's output that usually says why.
func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
