package render

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/geokm/geokm/internal/words"
)

// Sweep is the best plan found for each number of sites.
type Sweep struct {
	Title string
	Model string // as in Words
	Unit  string
	Lead  Measure
	Reach string     // the limit on distance in words, such as "2 km", or ""
	Rows  []SweepRow // rising by K

	CostOnly bool // the rows have no distances and no shares
}

// Measure is the figure that a chart leads with.
type Measure int

// The measures.
const (
	Cost Measure = iota
	MeanDistance
	Coverage
	Farthest
)

// SweepRow is the best plan found for one number of sites.
type SweepRow struct {
	K                int
	Opening, Service float64
	UnservedDemand   float64 // out of reach, and so not in Service

	MeanDistance, MaxDistance float64
	ServedShare               float64 // of the demand, from 0 to 1

	// Bound is the proven limit on the lead measure, or nil: on the total for Cost,
	// on ServedShare for Coverage and on MaxDistance for Farthest.
	Bound *float64
}

func (r SweepRow) total() float64 { return r.Opening + r.Service }

// The chart's layout, in pixels.
const (
	chartWidth            = 800
	chartLeft, chartRight = 84.0, 772.0
	leadTop, leadBottom   = 128.0, 400.0
	smallTop, smallBottom = 496.0, 616.0
	smallGap              = 76.0
)

// WriteSweep draws the lead measure against the number of sites as SVG, and the other measures below it.
func WriteSweep(w io.Writer, s *Sweep) error {
	if len(s.Rows) == 0 {
		return errors.New("render: a sweep chart needs at least one row")
	}
	others := s.others()
	height := leadBottom + 60
	if len(others) > 0 {
		height = smallBottom + 60
	}
	lead, verdict := s.measure(s.Lead), s.verdict()
	svg := &drawing{}
	svg.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%g" viewBox="0 0 %[1]d %[2]g" role="img"`+
		` font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="12" fill="#1c2430">`, chartWidth, height)
	svg.add(`<title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`, xmlText(verdict))
	title := strings.TrimSuffix(lead.name+" by number of sites: "+s.Title, ": ")
	svg.add(`<text x="%g" y="32" font-size="17" font-weight="600">%s</text>`, chartLeft, xmlText(shortened(title, 72)))
	svg.add(`<text x="%g" y="54" font-size="13">%s.</text>`, chartLeft, xmlText(verdict))
	svg.add(`<text x="%g" y="73" fill="#5b6675">%s</text>`, chartLeft, xmlText(shortened(s.Model, 112)))
	s.drawLead(svg, lead)

	width := (chartRight - chartLeft + smallGap) / float64(max(len(others), 1))
	for i, m := range others {
		left := chartLeft + width*float64(i)
		svg.add(`<text x="%g" y="%g" font-size="13" font-weight="600">%s</text>`, left, smallTop-16, xmlText(m.name))
		p := newPlot(svg, s.Rows, m, frame{left, smallTop, left + width - smallGap, smallBottom})
		p.line(`stroke="#0072b2" stroke-width="2"`, m.of)
		p.dots(false)
	}
	svg.add(`</svg>`)
	_, err := io.WriteString(w, svg.String())
	return err
}

// series is a measure as it is drawn and worded.
type series struct {
	name, bound string
	of          func(SweepRow) float64
	words       func(float64) string
}

func (s *Sweep) measure(m Measure) series {
	length := func(x float64) string { return words.Length(x, s.Unit) }
	switch m {
	case MeanDistance:
		return series{name: words.TripIn(s.Unit).Mean, of: func(r SweepRow) float64 { return r.MeanDistance }, words: length}
	case Farthest:
		return series{name: words.TripIn(s.Unit).Largest, bound: "Lower bound", of: func(r SweepRow) float64 { return r.MaxDistance }, words: length}
	case Coverage:
		name := "Demand served"
		if s.Reach != "" {
			name = "Demand within " + s.Reach
		}
		return series{name: name, bound: "Upper bound", of: func(r SweepRow) float64 { return r.ServedShare }, words: words.Share}
	}
	return series{name: "Cost", bound: "Lower bound", of: SweepRow.total, words: short}
}

// others returns the measures that say something beside the lead.
func (s *Sweep) others() (others []series) {
	covers := s.Reach != "" || slices.ContainsFunc(s.Rows, func(r SweepRow) bool { return r.UnservedDemand > 0 })
	for _, m := range []Measure{MeanDistance, Farthest, Coverage, Cost} {
		idle := m == Coverage && !covers || m == Cost && !s.hasOpeningCosts()
		if m != s.Lead && !s.CostOnly && !idle {
			others = append(others, s.measure(m))
		}
	}
	return others
}

func (s *Sweep) hasOpeningCosts() bool {
	return slices.ContainsFunc(s.Rows, func(r SweepRow) bool { return r.Opening > 0 })
}

// marked returns the row that answers the question, if one does. Where sites cost
// nothing to open more are always better, so none is the cheapest.
func (s *Sweep) marked() (SweepRow, bool) {
	best := slices.MinFunc(s.Rows, func(a, b SweepRow) int {
		return cmp.Or(cmp.Compare(a.UnservedDemand, b.UnservedDemand), cmp.Compare(a.total(), b.total()))
	})
	if s.Lead == Coverage {
		best = slices.MinFunc(s.Rows, func(a, b SweepRow) int { return cmp.Compare(a.UnservedDemand, b.UnservedDemand) })
		return best, best.UnservedDemand == 0
	}
	return best, s.Lead == Cost && s.hasOpeningCosts()
}

func (s *Sweep) verdict() string {
	m, first, last := s.measure(s.Lead), s.Rows[0], s.Rows[len(s.Rows)-1]
	best, found := s.marked()
	switch {
	case found && s.Lead == Coverage:
		return "All the demand is reached with " + countOfSites(best.K)
	case found:
		verdict := fmt.Sprintf("Cheapest: %s, at %s", countOfSites(best.K), m.words(best.total()))
		if best.K == last.K && best.K > first.K {
			return verdict + ". That is the most tried; more may cost less"
		} else if best.K == first.K && best.K < last.K && best.K > 1 {
			return verdict + ". That is the fewest tried; fewer may cost less"
		}
		return verdict
	case first.K == last.K:
		return fmt.Sprintf("%s with %s", m.words(m.of(first)), countOfSites(first.K))
	}
	return fmt.Sprintf("From %s with %s to %s with %s", m.words(m.of(first)), countOfSites(first.K), m.words(m.of(last)), countOfSites(last.K))
}

func (s *Sweep) drawLead(svg *drawing, m series) {
	p := newPlot(svg, s.Rows, m, frame{chartLeft, leadTop, chartRight, leadBottom})
	legend := &legend{drawing: svg, x: chartLeft, y: leadTop - 26}
	draw := func(label, style string, value func(SweepRow) float64) {
		if p.line(style, value) {
			legend.line(label, style)
		}
	}
	if s.Lead == Cost && s.hasOpeningCosts() {
		draw("Total", `stroke="#0072b2" stroke-width="3"`, m.of)
		draw("Service", `stroke="#009e73" stroke-width="1.5"`, func(r SweepRow) float64 { return r.Service })
		draw("Opening", `stroke="#e69f00" stroke-width="1.5"`, func(r SweepRow) float64 { return r.Opening })
	} else {
		draw(m.name, `stroke="#0072b2" stroke-width="3"`, m.of)
	}
	draw(m.bound, `stroke="#1c2430" stroke-width="1.25" stroke-dasharray="4 4"`, func(r SweepRow) float64 {
		if r.Bound == nil || m.bound == "" {
			return math.NaN()
		}
		return *r.Bound
	})
	if p.dots(s.Lead != Coverage) {
		legend.hollow("Leaves demand unserved")
	}
	if best, found := s.marked(); found {
		p.mark(best)
	} else {
		p.values()
	}
}
