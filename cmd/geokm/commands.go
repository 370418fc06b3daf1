package main

import (
	"os"

	"github.com/geokm/geokm/facility"
	bridge "github.com/geokm/geokm/qgis-bridge"
)

type command struct {
	name      string
	arguments string
	brief     string
	about     string
	examples  []example
	run       func(invocation) error
}

type example struct{ purpose, line string }

// An invocation is a parsed command line.
type invocation struct {
	signals
	arguments []string
	options   facility.Options
	quiet     bool
	json      bool
}

const aboutPlans = `

INPUT is GeoJSON, a shapefile, a GeoPackage, KML, CSV or Excel; "-" is stdin.
The plan goes to stdout as GeoJSON, or with -o to x.geojson, x.gpkg, x.csv or a
FOLDER/, which also gets QGIS styles and map.html.`

func commands() []command {
	return []command{
		{
			name: "site-select", arguments: "[options] INPUT", run: solve(facility.SiteSelect),
			brief: "choose the sites to open among candidates",
			about: `Chooses the sites that make this total least, and proves how close it came:

  opening costs + rate x the sum of demand x distance^power

Give opening costs (--weights or --open-cost), a count (-k, --add, --max-sites),
or both. Without --candidates, a site can open at any of the points. With
--objective, coverage, the fewest sites or the farthest point comes first.` + aboutPlans,
			examples: []example{
				{"Let the opening costs decide the count, and draw a map", "--weights cost -o plan/ stores.geojson"},
				{"Five sites with the least transport", "-k 5 --demand deliveries --power 1 stores.geojson"},
				{"Add two sites to the three there are", "--add 2 --existing existing.geojson stores.geojson"},
				{"The fewest sites with every point within 4 km", "--objective fewest --max-distance 4km stores.geojson"},
				{"Five sites with the least driving time", "-k 5 --roads streets.geojson --unit min stores.geojson"},
				{"Sites that take at most 250 points each", "-k 5 --capacity 250 stores.geojson"},
			},
		},
		{
			name: "cluster", arguments: "-k N [options] INPUT", run: solve(facility.Cluster),
			brief: "put centres anywhere: k-means, or centres of gravity",
			about: `Puts N centres anywhere: k-means, or with --power 1 the centre-of-gravity
(Weber) problem. With --open-cost and no -k, the costs decide the count.` + aboutPlans,
			examples: []example{
				{"Weighted k-means", "-k 8 --demand deliveries -o clusters/ stores.geojson"},
				{"Six territories with equal numbers of points", "-k 6 --balance 0% stores.geojson"},
				{"The one place with the least transport", "-k 1 --power 1 --demand deliveries stores.geojson"},
			},
		},
		{
			name: "assign", arguments: "--sites FILE [options] INPUT", run: solve(facility.Assign),
			brief: "cost a given network, and say who goes where",
			about: `Sends each point to the nearest of the given sites and costs the result, to
compare today's network with a plan. --weights is read from the sites. With
limits on load, it finds the cheapest allocation that keeps them.` + aboutPlans,
			examples: []example{
				{"Today's network", "--sites existing.geojson -o today/ stores.geojson"},
				{"Who is over 5 km from a site", "--sites existing.geojson --max-distance 5 -o far.csv stores.shp"},
			},
		},
		{
			name: "sweep", arguments: "--from A --to B [options] INPUT", run: sweep,
			brief: "find the best plan for each count of sites",
			about: `Runs site-select for each count from A to B, each from its neighbour's plan.

Cost, distance and coverage go to stdout as CSV, or with -o to x.csv, to a chart
x.svg, or to a FOLDER/, which gets both and the sites of each count.`,
			examples: []example{
				{"How many sites are worth having", "--from 4 --to 20 --weights cost -o sweep/ stores.geojson"},
			},
		},
		{
			name: "compare", arguments: "[options] A B", run: compare,
			brief: "say what changes from one plan to another",
			about: `Reads two results for the same points, and lists the sites opened, closed and
kept, the change in cost and distance, and who is better and worse off.
With -o FOLDER/ it draws a map. --demand is found unless you name it.`,
			examples: []example{{"Today's network against a plan", "-o change/ today/ plan/"}},
		},
		{
			name: "inspect", arguments: "[options] INPUT", run: inspect,
			brief: "show a file's format, CRS, extent and fields",
			about: `Shows how geokm reads a file: its format, encoding, CRS, extent and rows, and
each field with its type and range.`,
			examples: []example{{"Find the fields for --weights and --demand", "stores.shp"}},
		},
		{
			name: "bridge", run: serveBridge,
			brief: "answer JSON lines on stdin, for QGIS and other programs",
			about: `Reads one JSON request a line until stdin ends, and answers on stdout.
A request's params are the long option names:

  {"id": 1, "method": "hello"}
  {"id": 2, "method": "cluster", "params": {"input": "stores.geojson", "k": 5}}`,
		},
		{
			name: "completion", arguments: "bash|zsh|fish", run: printCompletion,
			brief: "print a script that completes commands and options",
			about: `Prints a completion script. Load it from the shell's start-up file:

  bash   eval "$(geokm completion bash)"
  zsh    eval "$(geokm completion zsh)"     after compinit
  fish   geokm completion fish | source`,
		},
	}
}

func serveBridge(call invocation) error {
	if len(call.arguments) > 0 {
		return usagef("bridge takes no arguments; it reads requests from stdin")
	}
	return bridge.Serve(call.search, os.Stdin, os.Stdout, version)
}
