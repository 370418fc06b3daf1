package option

import "math"

// Solvers are the commands that make plans.
var Solvers = []string{"site-select", "cluster", "assign", "sweep"}

var (
	choosers  = []string{"site-select", "sweep"}
	counters  = []string{"site-select", "cluster"}
	searchers = []string{"site-select", "cluster", "sweep"}
	planners  = []string{"site-select", "cluster", "assign"}
	discrete  = []string{"site-select", "assign", "sweep"} // their sites are rows of a file
	writers   = []string{"site-select", "cluster", "assign", "sweep", "compare"}
	readers   = []string{"site-select", "cluster", "assign", "sweep", "inspect"}
)

var (
	notNegative = &Range{func(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }, "a number, 0 or more"}
	positive    = &Range{func(x float64) bool { return x > 0 && x <= math.MaxFloat64 }, "a number above 0"}
	powers      = &Range{func(x float64) bool { return x >= 1 && x <= 4 }, "a number from 1 to 4"}
	accuracies  = &Range{func(x float64) bool { return x > 0 && x <= 1 }, "a number above 0 and at most 1, such as 0.001 for 0.1%"}
)

// Groups is the table.
var Groups = []Group{
	{"Sites", []Option{
		{Name: "sites", Value: "FILE", Commands: []string{"assign"}, Usage: "the network to cost: any layer, or a plan that geokm wrote"},
		{Name: "from", Value: "A", Commands: []string{"sweep"}, Usage: "the first count of sites (default: the fewest possible)"},
		{Name: "to", Value: "B", Commands: []string{"sweep"}, Usage: "the last count of sites"},
		{Name: "k", Value: "N", Commands: counters, Usage: "exactly N sites, fixed and existing ones included"},
		{Name: "max-sites", Value: "N", Commands: counters, Usage: "at most N sites"},
		{Name: "existing", Value: "FILE", Commands: Solvers, Usage: "sites that are already open, at no opening cost"},
		{Name: "add", Value: "N", Commands: counters, Usage: "exactly N sites beyond the existing and fixed ones"},
		{Name: "close", Value: "N", Commands: []string{"site-select"}, Needs: "existing", Usage: "close the N existing sites that are missed least"},
		{Name: "candidates", Value: "FILE", Commands: choosers, Usage: "where sites may open (default: at INPUT's points); --weights and --fixed are then read from it"},
		{Name: "fixed", Value: "FIELD", Commands: choosers, Usage: "marks candidates that must open (true, yes or 1); they pay their opening cost"},
	}},
	{"Costs", []Option{
		{Name: "weights", Value: "FIELD", Commands: discrete, Usage: "the cost of opening each site (not a point's demand: that is --demand)"},
		{Name: "open-cost", Value: "X", Commands: Solvers, Range: notNegative, Usage: "one opening cost for every site"},
		{Name: "demand", Value: "FIELD", Commands: append([]string{"compare"}, Solvers...), Usage: "how much each point counts, such as people or tonnes (default: 1)"},
		{Name: "power", Value: "P", Commands: Solvers, Choices: "1 2", Range: powers, Usage: "of distance, from 1 to 4: 1 is transport cost, 2 is k-means and spares the far-away (default: 2; with --roads or --matrix, 1)"},
		{Name: "rate", Value: "R", Commands: Solvers, Range: positive, Usage: "the cost of one unit of demand at one unit of distance (default: 1)"},
		{Name: "unit", Value: "U", Commands: Solvers, Choices: "km m mi ft s min h", Usage: "km, m, mi or ft; for travel time s, min or h (default: km)"},
	}},
	{"Aim", []Option{
		{Name: "max-distance", Value: "D", Commands: discrete, Usage: "serve no point from farther than D, such as 4, 500m or 15min"},
		{Name: "objective", Value: "NAME", Commands: choosers, Choices: "cost coverage fewest farthest", Usage: "what comes first: cost, coverage of demand, the fewest sites, or the farthest point (default: cost)"},
		{Name: "cover", Value: "P%", Commands: []string{"site-select"}, Usage: "with fewest: the share of the demand to reach (default: all)"},
	}},
	{"Travel", []Option{
		{Name: "roads", Value: "FILE", Commands: discrete, Usage: "travel along these roads: .osm.pbf, .osm or a layer of lines (default: straight lines)"},
		{Name: "travel", Value: "MODE", Commands: discrete, Needs: "roads", Choices: "car bike foot", Usage: "car, bike or foot (default: car)"},
		{Name: "direction", Value: "D", Commands: discrete, Choices: "to-site from-site", Usage: "to-site or from-site (default: to-site)"},
		{Name: "oneway", Value: "FIELD", Commands: discrete, Needs: "roads", Usage: "marks the one-way streets in a layer of lines"},
		{Name: "speed", Value: "FIELD|X", Commands: discrete, Needs: "roads", Usage: "km/h on a layer of lines, or as in 30mph (default: by --travel)"},
		{Name: "max-snap", Value: "D", Commands: discrete, Needs: "roads", Usage: "a point farther from a road is unserved (default: 1km)"},
		{Name: "matrix", Value: "FILE", Commands: discrete, Usage: "a table of distances or times from your own router"},
		{Name: "matrix-fields", Value: "LIST", Commands: discrete, Needs: "matrix", Usage: "its columns, as POINT,SITE,VALUE (default: detected)"},
		{Name: "key", Value: "FIELD", Commands: discrete, Needs: "matrix", Usage: "the field by which the matrix names the points"},
		{Name: "site-key", Value: "FIELD", Commands: discrete, Needs: "matrix", Usage: "the same for the sites (default: as --key)"},
	}},
	{"Capacity", []Option{
		{Name: "capacity", Value: "FIELD|X", Commands: Solvers, Usage: "the most load at a site; an empty value is no limit"},
		{Name: "min-load", Value: "FIELD|X", Commands: Solvers, Usage: "the least load at an open site"},
		{Name: "balance", Value: "P%", Commands: Solvers, Usage: "keep every load within P% of the mean; 0% gives equal groups"},
		{Name: "load", Value: "FIELD", Commands: Solvers, Usage: "what a point uses of a site's capacity (default: its demand)"},
		{Name: "split", Commands: Solvers, Usage: "let a point be shared among sites"},
	}},
	{"Output", []Option{
		{Name: "output", Short: "o", Value: "PATH", Commands: writers, Usage: "a file or a FOLDER/, as above (default: stdout)"},
		{Name: "layers", Value: "LIST", Commands: planners, Choices: "sites assignments areas links candidates sites,assignments,areas,links", Usage: "any of sites,assignments,areas,links,candidates (default: the first three)"},
		{Name: "boundary", Value: "FILE", Commands: planners, Usage: "clip the service areas to these polygons"},
		{Name: "label", Value: "FIELD", Commands: Solvers, Usage: "the field that names the sites (default: one such as name)"},
		{Name: "title", Value: "TEXT", Commands: writers, Usage: "the title of the map or the chart"},
		{Name: "summary", Value: "FILE", Commands: Solvers, Usage: "write the summary, with timings, as JSON"},
		{Name: "quiet", Short: "q", Commands: Solvers, Display: true, Usage: "no progress and no summary; warnings stay"},
		{Name: "json", Commands: []string{"inspect", "compare"}, Display: true, Usage: "print JSON, for scripts"},
	}},
	{"Search", []Option{
		{Name: "epsilon", Value: "E", Commands: Solvers, Range: accuracies, Usage: "the accuracy at which to stop; smaller is slower and better (default: 0.001, which is 0.1%)"},
		{Name: "time-limit", Value: "T", Commands: Solvers, Usage: "stop the search after T, such as 30s or 5m"},
		{Name: "no-bound", Commands: Solvers, Usage: "skip the proof, and the better plans that it often finds"},
		{Name: "seed", Value: "N", Commands: Solvers, Usage: "the same seed gives the same output (default: 1)"},
		{Name: "threads", Value: "N", Commands: Solvers, Usage: "cores to use (default: all)"},
		{Name: "method", Value: "M", Commands: searchers, Choices: "fast paper", Usage: "fast, or paper for the paper's full table on small inputs (default: fast)"},
		{Name: "delta", Value: "N", Commands: searchers, Usage: "paper: the most centres in one swap"},
		{Name: "grid", Value: "N", Commands: searchers, Usage: "paper: grid steps across a region"},
	}},
	{"Reading", []Option{
		{Name: "crs", Value: "CRS", Commands: readers, Usage: "EPSG:n, WKT or a .prj file, where the file has none or a wrong one"},
		{Name: "planar", Commands: append([]string{"compare"}, readers...), Usage: "coordinates are plain x, y: no projection"},
		{Name: "lon", Value: "FIELD", Commands: readers, Usage: "a table's longitude or x column"},
		{Name: "lat", Value: "FIELD", Commands: readers, Usage: "a table's latitude or y column"},
		{Name: "layer", Value: "NAME", Commands: readers, Usage: "the layer of a GeoPackage or zip, or a workbook's sheet"},
		{Name: "encoding", Value: "NAME", Commands: readers, Choices: "utf-8 utf-16 windows-1252", Usage: "of the text, such as windows-1252"},
		{Name: "decimal", Value: "MARK", Commands: readers, Choices: ". ,", Usage: "the decimal mark: a point or a comma"},
		{Name: "skip-invalid", Commands: Solvers, Usage: "skip rows with an unusable number, or at 0, 0"},
	}},
}

// A Clash is two options that cannot both be given.
type Clash struct{ One, Other, Why string }

// Clashes lists them all.
var Clashes = []Clash{
	{"k", "max-sites", "-k is exactly that many sites and --max-sites at most that many"},
	{"weights", "open-cost", "--weights is a field of opening costs and --open-cost one cost for all"},
	{"planar", "crs", "--planar leaves the coordinates as they are and --crs converts them"},
	{"roads", "matrix", "each says how far apart the places are"},
	{"add", "k", "--add counts the new sites and -k all of them"},
	{"add", "max-sites", "--add counts the new sites and --max-sites all of them"},
	{"close", "add", "--close opens no site"},
	{"close", "candidates", "--close opens no site"},
	{"close", "weights", "--close opens no site"},
	{"close", "open-cost", "--close opens no site"},
	{"close", "k", "--close leaves the existing sites less N"},
	{"close", "max-sites", "--close leaves the existing sites less N"},
}
