package output

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/internal/words"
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
	first, said := s.Plans[0], s.Words.rendered()
	chart := &render.Sweep{Title: said.Title, Model: said.Model, Unit: first.Unit, Lead: s.lead()}
	if first.Reach > 0 {
		chart.Reach = words.Length(first.Reach, first.Unit)
	}
	for _, p := range s.Plans {
		row := render.SweepRow{
			K: len(p.Sites), Opening: p.Opening, Service: p.All.Service, UnservedDemand: p.UnservedDemand,
			MeanDistance: p.All.MeanDistance(), MaxDistance: p.All.Farthest, ServedShare: p.ServedShare(),
		}
		switch bound := p.Proof.Objective.Bound; {
		case chart.Lead == render.Cost:
			row.Bound = p.Proof.LowerBound
		case chart.Lead == render.Farthest:
			row.MaxDistance, row.Bound = p.FarthestDemand, bound
		case chart.Lead == render.Coverage && bound != nil:
			row.Bound = new(*bound / p.Inputs.Demand)
		}
		chart.Rows = append(chart.Rows, row)
	}
	return render.WriteSweep(w, chart)
}

// lead is the figure that was asked for. A cost that is not money says less than a distance.
func (s *Sweep) lead() render.Measure {
	switch first := s.Plans[0]; {
	case first.Proof.Objective.Name == score.Coverage:
		return render.Coverage
	case first.Proof.Objective.Name == score.Farthest:
		return render.Farthest
	case s.Priced || first.Tariff.Rate != 1:
		return render.Cost
	}
	return render.MeanDistance
}
