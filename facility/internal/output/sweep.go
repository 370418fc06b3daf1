package output

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo/file"
)

// Sweep is the figures for each count of sites.
type Sweep struct {
	Title   string
	Limited bool // by a reach
	Rows    []SweepRow
}

// SweepRow is the best plan found with K sites.
type SweepRow struct {
	report.SweepRow
	Unserved int
}

// Write writes the table, the chart or both. It returns the paths of the files.
func (s *Sweep) Write(ctx context.Context, d *Destination, stream io.Writer, summaries Summaries) ([]string, error) {
	outputs := []file.Output{{Path: d.Path, Write: s.writeCSV}}
	switch d.kind {
	case toChart:
		outputs[0].Write = s.writeChart
	case toFolder:
		outputs = []file.Output{
			{Path: d.inFolder(sweepTableFile), Write: s.writeCSV},
			{Path: d.inFolder(sweepChartFile), Write: s.writeChart},
			{Path: d.inFolder(summaryFile), Write: summaries.writePlain},
		}
	}
	return d.deliver(ctx, stream, outputs, summaries)
}

func (s *Sweep) writeCSV(w io.Writer) error {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	var text strings.Builder
	text.WriteString("k,total,opening,service,lower_bound")
	if s.Limited {
		text.WriteString(",unserved,unserved_demand")
	}
	for _, row := range s.Rows {
		fmt.Fprintf(&text, "\n%d,%s,%s,%s,", row.K, number(row.Opening+row.Service), number(row.Opening), number(row.Service))
		if row.LowerBound != nil {
			text.WriteString(number(*row.LowerBound))
		}
		if s.Limited {
			fmt.Fprintf(&text, ",%d,%s", row.Unserved, number(row.UnservedDemand))
		}
	}
	_, err := io.WriteString(w, text.String()+"\n")
	return err
}

func (s *Sweep) writeChart(w io.Writer) error {
	rows := make([]report.SweepRow, len(s.Rows))
	for i, row := range s.Rows {
		rows[i] = row.SweepRow
	}
	return report.WriteSweep(w, s.Title, rows)
}
