package facility

import (
	"io"
	"time"
)

// Command names a question that Run answers.
type Command string

// The commands, under their names on the command line.
const (
	SiteSelect Command = "site-select" // choose sites among candidates
	Cluster    Command = "cluster"     // put centres anywhere
	Assign     Command = "assign"      // cost a given network
)

// These have functions of their own, since their answers are not plans.
const (
	sweep          Command = "sweep"
	inspect        Command = "inspect"
	compareCommand Command = "compare"
)

// Source is a layer to read. The zero value is no layer.
type Source struct {
	// Path is a file, FILE:LAYER, a folder that Plan.Write filled, or "-" for Options.Stdin.
	// With a Reader it is only the name that messages use.
	Path string
	// Reader, if set, holds the layer, such as inline GeoJSON. It is read once.
	Reader io.Reader
}

func (s Source) given() bool { return s.Path != "" || s.Reader != nil }

// Options has one field for each option of the command line, which
// docs/commands.md describes. A field's zero value is the option's default.
type Options struct {
	Input      Source // the points to serve
	Candidates Source // where sites may open; by default at the input's points
	Existing   Source // sites that are already open, at no opening cost
	Sites      Source // Assign: the network to cost
	Boundary   Source // polygons to clip the service areas to

	Weights  string  // the field with each candidate's opening cost
	OpenCost float64 // one opening cost for all
	Demand   string  // the field with each point's demand
	Fixed    string  // the field that marks candidates that must stay open

	K        int // exactly this many sites, fixed and existing ones included
	MaxSites int // at most this many
	Add      int // exactly this many beyond the fixed and existing ones
	Close    int // close this many of the existing ones
	From, To int // Sweep: the first and last count

	Power       float64 // from 1 to 4; 0 is 2, or 1 with Roads or Matrix
	Rate        float64 // the cost of a unit of demand at a unit of distance; 0 is 1
	Unit        string  // "km", "m", "mi", "ft", "s", "min" or "h"; "" is "km"
	MaxDistance string  // the longest distance served, such as "4" (in Unit) or "500m"

	Objective string // "cost", "coverage", "fewest" or "farthest"; "" is "cost"
	Cover     string // with "fewest", the share of the demand to reach, such as "90%"

	Roads     Source // an OpenStreetMap file or a layer of lines
	Travel    string // "car", "bike" or "foot"; "" is "car"
	Direction string // "to-site" or "from-site"; "" is "to-site"
	Oneway    string // the field that marks one-way lines
	Speed     string // a field or a number, in km/h
	MaxSnap   string // the farthest that a place may be from a road; "" is "1km"

	Matrix       Source // a table of distances, times or costs
	MatrixFields string // its columns, as "POINT,SITE,VALUE"
	Key, SiteKey string // the fields by which it names the points and the sites

	Capacity, MinLoad string // a field or a number: the most and the least load at a site
	Balance           string // how far a load may be from the mean, such as "5%"
	Load              string // the field with what each point uses of a capacity
	Split             bool   // a point may be shared among sites

	Epsilon     float64       // the accuracy at which to stop; 0 is 0.001
	Method      string        // "fast" or "paper"; "" is "fast"
	Delta, Grid int           // tune the paper method; 0 chooses
	NoBound     bool          // skip the lower bound
	Seed        *uint64       // nil is 1
	Threads     int           // 0 is all cores
	TimeLimit   time.Duration // for the solve alone; 0 is none

	CRS      string // EPSG:n, WKT or the path of a .prj file
	Planar   bool   // coordinates are plain x, y
	Lon, Lat string // a table's coordinate columns
	Layer    string // the GeoPackage layer or the sheet to read
	Encoding string // the text encoding
	Decimal  string // a table's decimal mark

	SkipInvalid bool // skip rows with an unusable number instead of stopping

	Layers  []string // any of "sites", "assignments", "areas", "links", "candidates"; nil is the first three
	Output  string   // a .geojson, .gpkg or .csv file, or a folder; "" and "-" are the stream
	Label   string   // the field that names the sites
	Title   string   // of the map or the chart
	Summary string   // a file for the summary with timings

	// Stdin is what a Source with the path "-" reads. If nil, that path is refused.
	Stdin io.Reader
}
