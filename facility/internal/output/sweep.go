package output

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo/file"
)

// Sweep is a plan for each count of sites. The plans have their sites and sums, but no trips.
type Sweep struct {
	Words  Words
	Priced bool // there are opening costs, so some count is the cheapest
	Plans  []*Plan
}

// Write writes the table, the chart or a folder. It returns the paths of the files.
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
		for _, p := range s.Plans {
			outputs = append(outputs, layerFile(ctx, d.inFolder(sweepSitesFile(len(p.Sites))), p.finish(p.siteTable(), "sites", true)))
		}
	}
	return d.deliver(ctx, stream, outputs, summaries)
}

func sweepSitesFile(count int) string { return "sites-" + strconv.Itoa(count) + ".geojson" }

// A sweepColumn's value is nil for an empty cell.
type sweepColumn struct {
	name  string
	value func(*Plan) *float64
}

// columns keeps each column in its place, and adds others only after it.
func (s *Sweep) columns() []sweepColumn {
	columns := []sweepColumn{
		{"k", func(p *Plan) *float64 { return new(float64(len(p.Sites))) }},
		{"total", func(p *Plan) *float64 { return new(p.Total()) }},
		{"opening", func(p *Plan) *float64 { return &p.Opening }},
		{"service", func(p *Plan) *float64 { return &p.All.Service }},
		{"lower_bound", func(p *Plan) *float64 { return p.Proof.LowerBound }},
	}
	first := s.Plans[0]
	if first.Reach > 0 {
		columns = append(columns,
			sweepColumn{"unserved", func(p *Plan) *float64 { return new(float64(p.Unserved)) }},
			sweepColumn{"unserved_demand", func(p *Plan) *float64 { return &p.UnservedDemand }},
		)
	}
	columns = append(columns,
		sweepColumn{"mean_distance", func(p *Plan) *float64 { return new(p.All.MeanDistance()) }},
		sweepColumn{"max_distance", func(p *Plan) *float64 { return &p.All.Farthest }},
		sweepColumn{"served_share", func(p *Plan) *float64 { return new(p.ServedShare()) }},
	)
	if name := first.Proof.Objective.Name; first.Reach > 0 || name == score.Farthest {
		columns = append(columns, sweepColumn{"objective_bound", func(p *Plan) *float64 { return p.Proof.Objective.Bound }})
	}
	return columns
}

func (s *Sweep) writeCSV(w io.Writer) error {
	columns := s.columns()
	cells := make([]string, len(columns))
	for i, column := range columns {
		cells[i] = column.name
	}
	lines := []string{strings.Join(cells, ",")}
	for _, p := range s.Plans {
		for i, column := range columns {
			cells[i] = ""
			if x := column.value(p); x != nil {
				cells[i] = strconv.FormatFloat(*x, 'f', -1, 64)
			}
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}

func (s *Sweep) writeChart(w io.Writer) error {
	rows := make([]report.SweepRow, len(s.Plans))
	for i, p := range s.Plans {
		rows[i] = report.SweepRow{K: len(p.Sites), Opening: p.Opening, Service: p.All.Service, LowerBound: p.Proof.LowerBound, UnservedDemand: p.UnservedDemand}
	}
	return report.WriteSweep(w, s.Words.Title, rows)
}
