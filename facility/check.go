package facility

import (
	"cmp"
	"maps"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/kmeans"
)

// request is a command with options that have been checked and given their defaults.
type request struct {
	Options
	command  Command
	metres   float64 // in one Unit; 1 for planar data
	reach    float64 // MaxDistance in Unit; 0 is none
	target   target
	toDevice bool // Output is a pipe or a device
	warnings []string
}

var metresIn = map[string]float64{"km": 1000, "m": 1, "mi": 1609.344, "ft": 0.3048}

// unused lists the options that each command refuses, rather than ignore them.
var unused = map[Command][]string{
	SiteSelect: {"sites", "from", "to"},
	Cluster:    {"weights", "candidates", "fixed", "max-distance", "sites", "from", "to"},
	Assign:     {"k", "max-sites", "candidates", "fixed", "epsilon", "method", "delta", "grid", "time-limit", "from", "to"},
	sweep:      {"k", "max-sites", "sites", "boundary", "layers"},
}

// clashes lists the pairs of options that cannot both be given.
var clashes = []struct{ one, other, why string }{
	{"k", "max-sites", "-k is exactly that many sites and --max-sites at most that many"},
	{"weights", "open-cost", "--weights is a field of opening costs and --open-cost one cost for all"},
	{"planar", "crs", "--planar leaves the coordinates as they are and --crs converts them"},
}

// newRequest checks all that can be checked without reading a layer.
func newRequest(command Command, o Options) (*request, error) {
	r := &request{Options: o, command: command}
	for _, step := range []func() error{r.checkCombination, r.checkValues, r.checkCount, r.settleUnit, r.settleTarget} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.Power, r.Rate, r.Epsilon = cmp.Or(r.Power, 2), cmp.Or(r.Rate, 1), cmp.Or(r.Epsilon, 0.001)
	r.Threads = min(cmp.Or(r.Threads, runtime.GOMAXPROCS(0)), mostThreads)
	r.Seed = cmp.Or(r.Seed, new(uint64(1)))
	return r, nil
}

// mostThreads keeps a mistyped --threads from claiming memory for idle workers.
const mostThreads = 1024

func (r *request) has(option string) bool {
	return !reflect.ValueOf(r.fields()[option]).Elem().IsZero()
}

func (r *request) checkCombination() error {
	for _, option := range unused[r.command] {
		switch {
		case !r.has(option):
		case option == "weights":
			return usagef("cluster takes no --weights, which is the opening cost of each candidate; for the weight of each point use --demand %s", r.Weights)
		default:
			return usagef("%s takes no %s", r.command, flag(option))
		}
	}
	for _, clash := range clashes {
		if r.has(clash.one) && r.has(clash.other) {
			return usagef("give %s or %s, not both: %s", flag(clash.one), flag(clash.other), clash.why)
		}
	}
	switch {
	case !r.Input.given():
		return usagef("%s needs an INPUT file, or - for stdin", r.command)
	case r.command == Assign && !r.Sites.given():
		return usagef("assign needs --sites FILE, the network to cost")
	}
	return r.checkStdin()
}

func (r *request) sources() []Source {
	return []Source{r.Input, r.Candidates, r.Existing, r.Sites, r.Boundary}
}

func (r *request) checkStdin() error {
	readers := 0
	for _, source := range r.sources() {
		if source.Path == "-" && source.Reader == nil {
			readers++
		}
	}
	switch {
	case readers > 0 && r.Stdin == nil:
		return usagef("stdin (-) cannot be read here; give a path")
	case readers > 1:
		return usagef("only one file can be read from stdin (-)")
	}
	return nil
}

func (r *request) checkValues() error {
	fields := r.fields()
	for _, option := range slices.Sorted(maps.Keys(fields)) {
		switch field := fields[option].(type) {
		case *float64:
			if limit := numberLimits[option]; *field != 0 && !limit.holds(*field) {
				return usagef("%s needs %s, not %v", flag(option), limit.text, *field)
			}
		case *int:
			if *field < 0 {
				return usagef("%s needs a whole number, 1 or more, not %d", flag(option), *field)
			}
		}
	}
	r.Method = strings.ToLower(r.Method)
	switch method := kmeans.Method(r.Method); {
	case r.TimeLimit < 0:
		return usagef("--time-limit needs a time above 0, not %v", r.TimeLimit)
	case method != "" && method != kmeans.Fast && method != kmeans.Paper:
		return usagef("--method needs fast or paper, not %q", r.Method)
	case method != kmeans.Paper && (r.Delta != 0 || r.Grid != 0):
		return usagef("--delta and --grid tune the paper's method; add --method paper")
	case r.Decimal != "" && r.Decimal != "." && r.Decimal != ",":
		return usagef(`--decimal needs "." or ",", not %q`, r.Decimal)
	}
	return nil
}

func (r *request) checkCount() error {
	counted := r.K > 0 || r.MaxSites > 0 || r.Weights != "" || r.OpenCost > 0
	switch {
	case r.command == SiteSelect && !counted:
		return usagef("nothing says how many sites to open: give -k N (exactly N), --max-sites N (at most N),\n" +
			"or an opening cost (--weights FIELD or --open-cost X) and let the costs decide")
	case r.command == Cluster && !counted:
		return usagef("nothing says how many centres to place: give -k N (exactly N), --max-sites N (at most N),\n" +
			"or --open-cost X and let the costs decide")
	case r.command == sweep && r.To == 0:
		return usagef("sweep needs the counts of sites to try, as in --from 1 --to 20")
	case r.From > r.To:
		return usagef("--from %d is above --to %d", r.From, r.To)
	}
	return nil
}

func (r *request) settleUnit() error {
	r.Unit = strings.ToLower(r.Unit)
	r.metres = metresIn[cmp.Or(r.Unit, "km")]
	switch {
	case r.metres == 0:
		return usagef("--unit needs km, m, mi or ft, not %q", r.Unit)
	case r.Planar:
		if r.Unit != "" {
			r.warn("--unit %s is ignored: with --planar, distances are in the file's own coordinates", r.Unit)
		}
		r.Unit, r.metres = "", 1
	default:
		r.Unit = cmp.Or(r.Unit, "km")
	}
	if r.MaxDistance == "" {
		return nil
	}

	text := strings.ToLower(strings.TrimSpace(r.MaxDistance))
	number := strings.TrimRight(text, "kmift")
	suffix := text[len(number):]
	reach, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if suffix != "" && suffix != r.Unit {
		reach = reach * metresIn[suffix] / r.metres
	}
	switch {
	case err != nil || !(reach > 0) || math.IsInf(reach, 0):
		return usagef("--max-distance needs a distance above 0, such as 4, 500m or 2.5mi, not %q", r.MaxDistance)
	case r.Planar && suffix != "":
		return usagef("with --planar, --max-distance is a plain number in the file's own coordinates, not %q", r.MaxDistance)
	}
	r.reach = reach
	return nil
}
