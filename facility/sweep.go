package facility

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/kmeans"
)

// Curve is the answer of Sweep: cost against the number of sites.
type Curve struct {
	Summary SweepSummary

	question *question
	seconds  seconds
}

// Sweep finds the best plan for each count of sites from Options.From to
// Options.To. By default From is the fewest that hold the fixed and existing
// sites. If ctx ends during the search, the curve has the counts done so far.
func Sweep(ctx context.Context, o Options, progress func(Progress)) (*Curve, error) {
	q, err := ask(ctx, sweep, o, progress)
	if err != nil {
		return nil, err
	}
	from := q.From
	if from == 0 {
		from = min(q.To, max(1, len(q.placesOf(append(q.existingSites(), q.markedSites()...)))))
	}
	problem := q.problem()
	ctx, cancel := q.startSolve(ctx)
	defer cancel()
	results, err := kmeans.Sweep(ctx, problem, from, q.To, q.solverOptions())
	if err != nil {
		return nil, q.explain(err)
	}
	stop, timedOut := kmeans.Proven, errors.Is(ctx.Err(), context.DeadlineExceeded)
	switch asked := q.To - from + 1; {
	case len(results) == 0 && timedOut && q.TimeLimit > 0:
		return nil, fmt.Errorf("--time-limit %v ended the sweep before its first plan; allow more time", q.TimeLimit)
	case len(results) == 0:
		return nil, fmt.Errorf("the sweep ended before its first plan: %w", ctx.Err())
	case len(results) < asked:
		if stop = kmeans.Interrupted; timedOut {
			stop = kmeans.TimeLimit
		}
		q.warn("the sweep ended early, with %d of its %d counts", len(results), asked)
	}
	return q.curve(results, stop), nil
}

// curve costs each result. Its stop is the weakest of the given one and the rows'.
func (q *question) curve(results []*kmeans.Result, stop kmeans.Stop) *Curve {
	start := time.Now()
	c := &Curve{question: q, Summary: SweepSummary{Format: summaryFormat, Stop: string(stop)}}
	s, longest, cheapest := &c.Summary, 0.0, 0
	for i, result := range results {
		q.report(Progress{Stage: "cost", Fraction: solveTo + (1-solveTo)*float64(i)/float64(len(results)), Cost: result.Cost})
		n := q.serve(q.chosenSites(result))
		row := SweepRow{K: len(n.sites), Outcome: q.outcome(n, result)}
		if s.Rows = append(s.Rows, row); row.beats(&s.Rows[cheapest].Outcome) {
			cheapest = i
		}
		if s.Stop == string(kmeans.Proven) || s.Stop == string(kmeans.Converged) && row.Stop != string(kmeans.Proven) {
			s.Stop = row.Stop
		}
		longest = max(longest, n.all.farthest)
		c.seconds.Search += result.SearchTime.Seconds()
		c.seconds.Bound += result.BoundTime.Seconds()
	}
	s.Cheapest = s.Rows[cheapest].K
	q.warnOfCurve(s.Rows)
	s.Setting = q.setting(longest)
	c.seconds.Read, c.seconds.Write = q.readTime.Seconds(), time.Since(start).Seconds()
	q.report(Progress{Stage: "cost", Fraction: 1, Cost: s.Rows[cheapest].Cost.Total})
	return c
}

func (o *Outcome) beats(other *Outcome) bool {
	if o.UnservedDemand != other.UnservedDemand {
		return o.UnservedDemand < other.UnservedDemand
	}
	return o.Cost.Total < other.Cost.Total
}

// Write writes the curve to Options.Output, or as CSV to stream if that is ""
// or "-", and then writes Options.Summary, in the manner of [Plan.Write].
func (c *Curve) Write(ctx context.Context, stream io.Writer) (paths []string, err error) {
	q, start := c.question, time.Now()
	outputs := []file.Output{{Path: q.Output, Write: c.writeCSV}}
	switch q.target {
	case toChart:
		outputs[0].Write = c.writeChart
	case toFolder:
		outputs = []file.Output{
			{Path: q.inFolder(sweepTableFile), Write: c.writeCSV},
			{Path: q.inFolder(sweepChartFile), Write: c.writeChart},
			{Path: q.inFolder(summaryFile), Write: func(w io.Writer) error { return writeJSON(w, c.Summary) }},
		}
	}
	return q.deliver(ctx, stream, outputs, func(w io.Writer) error {
		return writeJSON(w, struct {
			SweepSummary
			Seconds seconds `json:"seconds"`
		}{c.Summary, c.seconds.since(start)})
	})
}

func (c *Curve) writeCSV(w io.Writer) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	limited := c.question.reach > 0
	var text strings.Builder
	text.WriteString("k,total,opening,service,lower_bound")
	if limited {
		text.WriteString(",unserved,unserved_demand")
	}
	for _, row := range c.Summary.Rows {
		fmt.Fprintf(&text, "\n%d,%s,%s,%s,", row.K, number(row.Cost.Total), number(row.Cost.Opening), number(row.Cost.Service))
		if row.LowerBound != nil {
			text.WriteString(number(*row.LowerBound))
		}
		if limited {
			fmt.Fprintf(&text, ",%d,%s", row.Unserved, number(row.UnservedDemand))
		}
	}
	_, err := io.WriteString(w, text.String()+"\n")
	return err
}

func (c *Curve) writeChart(w io.Writer) error {
	rows := make([]report.SweepRow, len(c.Summary.Rows))
	for i, row := range c.Summary.Rows {
		rows[i] = report.SweepRow{K: row.K, Opening: row.Cost.Opening, Service: row.Cost.Service, LowerBound: row.LowerBound, UnservedDemand: row.UnservedDemand}
	}
	return report.WriteSweep(w, c.question.title(), rows)
}
