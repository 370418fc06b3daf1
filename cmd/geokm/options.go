package main

import (
	"slices"
	"strings"
)

// An option is a flag. Help, completion and parsing all read this one table;
// package facility judges the values.
type option struct {
	name    string
	short   string
	value   string // its placeholder in help; empty for a switch
	usage   string
	choices string   // for completion, separated by spaces
	takenBy []string // the commands that list it
}

type optionGroup struct {
	title   string
	options []option
}

var (
	choosers  = []string{"site-select", "sweep"}
	counters  = []string{"site-select", "cluster"}
	searchers = []string{"site-select", "cluster", "sweep"}
	planners  = []string{"site-select", "cluster", "assign"}
	solvers   = []string{"site-select", "cluster", "assign", "sweep"}
	readers   = []string{"site-select", "cluster", "assign", "sweep", "inspect"}
)

var optionGroups = []optionGroup{
	{"Sites", []option{
		{name: "sites", value: "FILE", takenBy: []string{"assign"}, usage: "the network to cost: any layer, or a plan that geokm wrote"},
		{name: "from", value: "A", takenBy: []string{"sweep"}, usage: "the first count of sites (default: the fewest possible)"},
		{name: "to", value: "B", takenBy: []string{"sweep"}, usage: "the last count of sites"},
		{name: "k", value: "N", takenBy: counters, usage: "exactly N sites, fixed and existing ones included"},
		{name: "max-sites", value: "N", takenBy: counters, usage: "at most N sites"},
		{name: "candidates", value: "FILE", takenBy: choosers, usage: "where sites may open (default: at INPUT's points); --weights and --fixed are then read from it"},
		{name: "fixed", value: "FIELD", takenBy: choosers, usage: "marks candidates that must open (true, yes or 1); they pay their opening cost"},
		{name: "existing", value: "FILE", takenBy: solvers, usage: "sites that are already open, at no opening cost"},
		{name: "max-distance", value: "D", takenBy: []string{"site-select", "assign", "sweep"}, usage: "serve no point from farther than D, such as 4 or 500m"},
	}},
	{"Costs", []option{
		{name: "weights", value: "FIELD", takenBy: []string{"site-select", "assign", "sweep"}, usage: "the cost of opening each site (not a point's demand: that is --demand)"},
		{name: "open-cost", value: "X", takenBy: solvers, usage: "one opening cost for every site"},
		{name: "demand", value: "FIELD", takenBy: solvers, usage: "how much each point counts, such as people or tonnes (default: 1)"},
		{name: "power", value: "P", takenBy: solvers, choices: "1 2", usage: "of distance, from 1 to 4: 1 is transport cost, 2 is k-means and spares the far-away (default: 2)"},
		{name: "rate", value: "R", takenBy: solvers, usage: "the cost of one unit of demand at one unit of distance (default: 1)"},
		{name: "unit", value: "U", takenBy: solvers, choices: "km m mi ft", usage: "km, m, mi or ft (default: km)"},
	}},
	{"Output", []option{
		{name: "output", short: "o", value: "PATH", takenBy: solvers, usage: "a file or a FOLDER/, as above (default: stdout)"},
		{name: "layers", value: "LIST", takenBy: planners, choices: "sites assignments areas links sites,assignments,areas,links", usage: "any of sites,assignments,areas,links (default: all but links)"},
		{name: "boundary", value: "FILE", takenBy: planners, usage: "clip the service areas to these polygons"},
		{name: "summary", value: "FILE", takenBy: solvers, usage: "write the summary, with timings, as JSON"},
		{name: "quiet", short: "q", takenBy: solvers, usage: "no progress and no summary; warnings stay"},
		{name: "json", takenBy: []string{"inspect"}, usage: "print JSON, for scripts"},
	}},
	{"Search", []option{
		{name: "epsilon", value: "E", takenBy: searchers, usage: "the accuracy at which to stop; smaller is slower and better (default: 0.001, which is 0.1%)"},
		{name: "time-limit", value: "T", takenBy: searchers, usage: "stop the search after T, such as 30s or 5m"},
		{name: "no-bound", takenBy: choosers, usage: "skip the proof of how good the plan is"},
		{name: "seed", value: "N", takenBy: searchers, usage: "the same seed gives the same output (default: 1)"},
		{name: "threads", value: "N", takenBy: solvers, usage: "cores to use (default: all)"},
		{name: "method", value: "M", takenBy: searchers, choices: "fast paper", usage: "fast, or paper for the paper's full table on small inputs (default: fast)"},
		{name: "delta", value: "N", takenBy: searchers, usage: "paper: the most centres in one swap"},
		{name: "grid", value: "N", takenBy: searchers, usage: "paper: grid steps across a region"},
	}},
	{"Reading", []option{
		{name: "crs", value: "CRS", takenBy: readers, usage: "EPSG:n, WKT or a .prj file, where the file has none or a wrong one"},
		{name: "planar", takenBy: readers, usage: "coordinates are plain x, y: no projection"},
		{name: "lon", value: "FIELD", takenBy: readers, usage: "a table's longitude or x column"},
		{name: "lat", value: "FIELD", takenBy: readers, usage: "a table's latitude or y column"},
		{name: "layer", value: "NAME", takenBy: readers, usage: "the layer of a GeoPackage or zip, or a workbook's sheet"},
		{name: "encoding", value: "NAME", takenBy: readers, choices: "utf-8 utf-16 windows-1252", usage: "of the text, such as windows-1252"},
		{name: "decimal", value: "MARK", takenBy: readers, choices: ". ,", usage: "the decimal mark: a point or a comma"},
		{name: "skip-invalid", takenBy: solvers, usage: "skip rows with an unusable number instead of stopping"},
	}},
}

func allOptions() []option {
	var all []option
	for _, group := range optionGroups {
		all = append(all, group.options...)
	}
	return all
}

// optionsOf returns those of the options that a command lists.
func optionsOf(command string, options []option) []option {
	return slices.DeleteFunc(slices.Clone(options), func(o option) bool { return !slices.Contains(o.takenBy, command) })
}

func findOption(name string) (option, bool) {
	for _, o := range allOptions() {
		if name == o.name || name == o.short && name != "" {
			return o, true
		}
	}
	return option{}, false
}

// spellings returns the option as it can be typed, the short form first.
func (o option) spellings() []string {
	if o.short != "" {
		return []string{dashed(o.short), dashed(o.name)}
	}
	return []string{dashed(o.name)}
}

func (o option) takesPath() bool {
	return o.value == "FILE" || o.value == "PATH" || o.value == "CRS"
}

// brief is the usage without its asides, for a completion menu.
func (o option) brief() string {
	brief, _, _ := strings.Cut(o.usage, " (")
	brief, _, _ = strings.Cut(brief, ";")
	return strings.TrimSuffix(brief, ", as above")
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}
