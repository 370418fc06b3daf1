package facility

import (
	"context"
	"io"
	"slices"
	"time"

	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/facility/internal/solve"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/kmeans"
)

// Curve is the answer of Sweep: cost against the number of sites.
type Curve struct {
	Summary SweepSummary

	content     *output.Sweep
	destination *output.Destination
	warnings    []error
	seconds     seconds
}

// Sweep finds the best plan for each count of sites from Options.From to
// Options.To. By default From is the fewest that hold the fixed and existing
// sites. If ctx ends during the search, the curve has the counts done so far.
func Sweep(ctx context.Context, o Options, progress func(Progress)) (*Curve, error) {
	j, err := prepare(ctx, sweep, o, progress)
	if err != nil {
		return nil, err
	}
	results, stop, err := solve.Sweep(ctx, j.inputs, j.model, &j.solve, &j.warnings)
	if err != nil {
		return nil, err
	}

	start := time.Now()
	summary := SweepSummary{Format: summaryFormat, Stop: string(stop)}
	content := &output.Sweep{Priced: j.hasOpeningCosts}
	longest := 0.0
	for i, result := range results {
		j.progress.report(Progress{Stage: "cost", Fraction: solveTo + (1-solveTo)*float64(i)/float64(len(results)), Cost: result.Cost})
		solution, err := solve.Chosen(ctx, j.inputs, j.model, &j.solve, result)
		if err != nil {
			return nil, err
		}
		p := j.score(solution)
		p.Allocation = travel.Allocation{} // the sums are all that is written
		content.Plans = append(content.Plans, p)
		summary.add(SweepRow{K: len(p.Sites), Outcome: outcomeOf(p), MeanDistance: p.All.MeanDistance(), MaxDistance: p.All.Farthest, ServedShare: p.ServedShare()})
		longest = max(longest, p.All.Farthest)
		j.seconds.addSolve(result)
	}
	cheapest := summary.cheapest()
	j.warnOfSweep(summary.Rows)
	summary.Cheapest, summary.Setting = cheapest.K, j.setting(longest)
	content.Words = j.sweepWords(&summary)
	summary.Headline = content.Words.Headline
	j.seconds.Write = time.Since(start).Seconds()
	j.progress.report(Progress{Stage: "cost", Fraction: 1, Cost: cheapest.Cost.Total})
	return &Curve{Summary: summary, content: content, destination: &j.output, warnings: j.warnings, seconds: j.seconds}, nil
}

// add appends a row. The sweep's stop is the weakest of its own and the rows'.
func (s *SweepSummary) add(row SweepRow) {
	s.Rows = append(s.Rows, row)
	if s.Stop == string(kmeans.Proven) || s.Stop == string(kmeans.Converged) && row.Stop != string(kmeans.Proven) {
		s.Stop = row.Stop
	}
}

// cheapest is the first row with the least unserved demand, and then the least total.
func (s *SweepSummary) cheapest() SweepRow {
	best := s.Rows[0]
	for _, row := range s.Rows {
		if row.UnservedDemand < best.UnservedDemand || row.UnservedDemand == best.UnservedDemand && row.Cost.Total < best.Cost.Total {
			best = row
		}
	}
	return best
}

func (j *job) warnOfSweep(rows []SweepRow) {
	short := 0
	for _, row := range rows {
		if row.Unserved > 0 {
			short++
		}
	}
	switch reach := j.reachInWords(); {
	case short > 0 && reach != "" && !j.inputs.Limited:
		j.warnings.Add("in %d of the %d plans, points beyond --max-distance %s are unserved, and the cost leaves them out", short, len(rows), reach)
	case short > 0:
		j.warnings.Add("in %d of the %d plans, points are unserved, and the cost leaves them out", short, len(rows))
	}
}

// Warnings returns Summary.Warnings as values for SubjectOf.
func (c *Curve) Warnings() []error { return slices.Clone(c.warnings) }

// Write writes the curve to Options.Output, or as CSV to stream if that is ""
// or "-", and then writes Options.Summary, in the manner of [Plan.Write].
func (c *Curve) Write(ctx context.Context, stream io.Writer) (paths []string, err error) {
	start := time.Now()
	return c.content.Write(ctx, c.destination, stream, output.Summaries{Plain: c.Summary, Timed: func() any {
		return struct {
			SweepSummary
			Seconds seconds `json:"seconds"`
		}{c.Summary, c.seconds.since(start)}
	}})
}
