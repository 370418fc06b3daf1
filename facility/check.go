package facility

import (
	"cmp"
	"strings"

	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/option"
	"github.com/geokm/geokm/kmeans"
)

// The checks in this file need no data, and their errors are usage errors.

// checkCommand refuses an option that the command cannot honour, rather than ignore it.
func checkCommand(command Command, o *Options) error {
	for _, row := range option.All() {
		switch {
		case row.TakenBy(string(command)) || !o.has(row.Name):
		case row.Name == "weights":
			return usagef("cluster takes no --weights, which is the opening cost of each candidate; for the weight of each point use --demand %s", o.Weights)
		default:
			return usagef("%s takes no %v", command, row.Flag())
		}
	}
	return nil
}

func checkCombination(command Command, o *Options) error {
	for _, clash := range option.Clashes {
		if o.has(clash.One) && o.has(clash.Other) {
			return usagef("give %v or %v, not both: "+clash.Why, message.Option(clash.One), message.Option(clash.Other))
		}
	}
	for _, row := range option.All() {
		if row.Needs != "" && o.has(row.Name) && !o.has(row.Needs) && command != inspect {
			return usagef("%v needs %v", row.Flag(), message.Option(row.Needs))
		}
	}
	switch {
	case !o.Input.given():
		return usagef("%s needs an INPUT file, or - for stdin", command)
	case command == Assign && !o.Sites.given():
		return usagef("assign needs --sites FILE, the network to cost")
	case o.stdinReaders() > 0 && o.Stdin == nil:
		return usagef("stdin (-) cannot be read here; give a path")
	case o.stdinReaders() > 1:
		return usagef("only one file can be read from stdin (-)")
	}
	return nil
}

func (o *Options) stdinReaders() (count int) {
	for _, source := range o.sources() {
		if source.Path == "-" && source.Reader == nil {
			count++
		}
	}
	return count
}

func checkValues(_ Command, o *Options) error {
	for _, row := range option.All() {
		switch field := o.field(row.Name).(type) {
		case *float64:
			if *field != 0 && !row.Range.Holds(*field) {
				return usagef("%v needs %s, not %v", row.Flag(), row.Range.Text, *field)
			}
		case *int:
			if *field < 0 {
				return usagef("%v needs a whole number, 1 or more, not %d", row.Flag(), *field)
			}
		}
	}
	switch method := kmeans.Method(strings.ToLower(o.Method)); {
	case o.TimeLimit < 0:
		return usagef("--time-limit needs a time above 0, not %v", o.TimeLimit)
	case method != "" && method != kmeans.Fast && method != kmeans.Paper:
		return usagef("--method needs fast or paper, not %q", o.Method)
	case method != kmeans.Paper && (o.Delta != 0 || o.Grid != 0):
		return usagef("--delta and --grid tune the paper's method; add --method paper")
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return usagef(`--decimal needs "." or ",", not %q`, o.Decimal)
	}
	return nil
}

func checkCount(command Command, o *Options) error {
	counted := o.hasCount() || o.hasOpeningCosts() || o.objective() == score.Fewest
	switch {
	case command == SiteSelect && !counted:
		return usagef("nothing says how many sites to open: give -k N (exactly N), --add N, --max-sites N (at most N),\n" +
			"or an opening cost (--weights FIELD or --open-cost X) and let the costs decide")
	case command == Cluster && !counted:
		return usagef("nothing says how many centres to place: give -k N (exactly N), --max-sites N (at most N),\n" +
			"or --open-cost X and let the costs decide")
	case command == sweep && o.To == 0:
		return usagef("sweep needs the counts of sites to try, as in --from 1 --to 20")
	case o.From > o.To:
		return usagef("--from %d is above --to %d", o.From, o.To)
	}
	return nil
}

func (o *Options) hasCount() bool {
	return o.K > 0 || o.MaxSites > 0 || o.Add > 0 || o.Close > 0 || o.To > 0
}

func (o *Options) hasOpeningCosts() bool { return o.Weights != "" || o.OpenCost > 0 }
func (o *Options) hasLimits() bool       { return o.Capacity != "" || o.MinLoad != "" || o.Balance != "" }
func (o *Options) objective() string     { return cmp.Or(strings.ToLower(o.Objective), score.Cost) }

func checkObjective(command Command, o *Options) error {
	switch name := o.objective(); {
	case name != score.Cost && name != score.Coverage && name != score.Fewest && name != score.Farthest:
		return usagef("--objective needs cost, coverage, fewest or farthest, not %q", o.Objective)
	case o.Cover != "" && name != score.Fewest:
		return usagef("--cover needs --objective fewest")
	case name == score.Coverage && o.MaxDistance == "":
		return usagef("--objective coverage needs --max-distance D, within which a point is covered")
	case (name == score.Coverage || name == score.Farthest) && !o.hasCount() && command != sweep:
		return usagef("--objective %s needs a count of sites, such as -k N or --add N", name)
	case name == score.Farthest && o.MaxDistance != "":
		return usagef("--objective farthest finds the least largest distance, so it takes no --max-distance")
	case name == score.Fewest && command == sweep:
		return usagef("--objective fewest finds the count of sites, so it does not go with sweep")
	case name == score.Fewest && o.hasCount():
		return usagef("--objective fewest finds the count of sites, so it takes no -k, --max-sites, --add or --close")
	case name == score.Fewest && o.MaxDistance == "" && o.Capacity == "":
		return usagef("--objective fewest needs --max-distance D or --capacity, or else one site would do")
	}
	return nil
}

func checkModel(command Command, o *Options) error {
	paper := kmeans.Method(strings.ToLower(o.Method)) == kmeans.Paper
	switch {
	case paper && (o.Roads.given() || o.Matrix.given()):
		return usagef("--method paper needs straight lines, so it takes no --roads or --matrix")
	case paper && (o.hasLimits() || o.objective() == score.Fewest || o.objective() == score.Farthest):
		return usagef("--method paper finds the least cost for sites of any size; leave it out")
	case o.Matrix.given() && o.Key == "":
		return usagef("--matrix needs --key FIELD, the field by which it names the points")
	case o.Balance != "" && o.K == 0 && o.Add == 0 && o.Close == 0 && command != Assign && command != sweep:
		return usagef("--balance needs an exact count of sites, -k N, to know the mean load")
	case o.Split && !o.hasLimits():
		return usagef("--split needs --capacity, --min-load or --balance: without a limit, no point gains by being shared")
	case o.Load != "" && !o.hasLimits():
		return usagef("--load needs --capacity, --min-load or --balance; for the weight of each point use --demand")
	}
	return nil
}

// check runs some of the checks above, up to the first that fails.
func check(command Command, o *Options, checks ...func(Command, *Options) error) error {
	for _, check := range checks {
		if err := check(command, o); err != nil {
			return err
		}
	}
	return nil
}
