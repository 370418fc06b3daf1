package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// SweepRow is the best plan found for one number of sites.
type SweepRow struct {
	K                int
	Opening, Service float64
	LowerBound       *float64 // nil where nothing is proven
	UnservedDemand   float64  // out of reach, and so not in Service
}

func (r SweepRow) total() float64 { return r.Opening + r.Service }

// The chart's size, and the edges of its plot.
const (
	chartWidth, chartHeight = 800, 480
	plotLeft, plotRight     = 84.0, 772.0
	plotTop, plotBottom     = 100.0, 420.0
)

// chart is an SVG drawing with the number of sites across and cost up.
type chart struct {
	strings.Builder
	rows    []SweepRow
	top     float64 // the cost at plotTop
	legendX float64
}

// WriteSweep draws cost against the number of sites as SVG. It marks the
// cheapest count among those that leave the least demand unserved. Rows rise by K.
func WriteSweep(w io.Writer, title string, rows []SweepRow) error {
	if len(rows) == 0 {
		return errors.New("report: a sweep chart needs at least one row")
	}
	best := slices.MinFunc(rows, func(a, b SweepRow) int {
		return cmp.Or(cmp.Compare(a.UnservedDemand, b.UnservedDemand), cmp.Compare(a.total(), b.total()))
	})
	verdict := fmt.Sprintf("Cheapest: %s, at %s", countOfSites(best.K), figure(best.total()))
	if len(rows) > 1 && best.K == rows[len(rows)-1].K {
		verdict += ". That is the most tried; more may cost less"
	} else if len(rows) > 1 && best.K == rows[0].K && best.K > 1 {
		verdict += ". That is the fewest tried; fewer may cost less"
	}

	c := &chart{rows: rows, legendX: plotLeft}
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img"`+
		` font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="12" fill="#1c2430">`, chartWidth, chartHeight)
	c.add(`<title>%s</title><rect width="100%%" height="100%%" fill="#fff"/>`, verdict)
	c.add(`<text x="%g" y="32" font-size="17" font-weight="600">%s</text>`, plotLeft,
		xmlText(strings.TrimSuffix("Cost by number of sites: "+shortened(title, 44), ": ")))
	c.add(`<text x="%g" y="53" font-size="13" fill="#5b6675">%s.</text>`, plotLeft, verdict)
	c.axes()
	c.line("Total", `stroke="#0072b2" stroke-width="3"`, func(r SweepRow) *float64 { return new(r.total()) })
	if slices.ContainsFunc(rows, func(r SweepRow) bool { return r.Opening > 0 }) {
		c.line("Service", `stroke="#009e73" stroke-width="1.5"`, func(r SweepRow) *float64 { return &r.Service })
		c.line("Opening", `stroke="#e69f00" stroke-width="1.5"`, func(r SweepRow) *float64 { return &r.Opening })
	}
	c.line("Lower bound", `stroke="#1c2430" stroke-width="1.25" stroke-dasharray="4 4"`, func(r SweepRow) *float64 { return r.LowerBound })
	c.dots()
	c.mark(best)
	c.add(`</svg>`)
	_, err := io.WriteString(w, c.String())
	return err
}

func (c *chart) add(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *chart) x(k int) float64 {
	first, last := c.rows[0].K, c.rows[len(c.rows)-1].K
	if first == last {
		return (plotLeft + plotRight) / 2
	}
	return plotLeft + 16 + (plotRight-plotLeft-32)*float64(k-first)/float64(last-first)
}

func (c *chart) y(cost float64) float64 { return plotBottom - (plotBottom-plotTop)*cost/c.top }

func (c *chart) axes() {
	highest := slices.MaxFunc(c.rows, func(a, b SweepRow) int { return cmp.Compare(a.total(), b.total()) }).total()
	if highest <= 0 {
		highest = 1
	}
	step := roundStep(highest / 6)
	ticks := math.Ceil(highest / step)
	c.top = ticks * step
	for i := 0.0; i <= ticks; i++ {
		c.add(`<path d="M%g %.1fH%g" stroke="#e3e7ec"/><text x="%g" y="%.1f" text-anchor="end" fill="#5b6675">%s</text>`,
			plotLeft, c.y(i*step), plotRight, plotLeft-8, c.y(i*step)+4, figure(i*step))
	}
	first, last := c.rows[0].K, c.rows[len(c.rows)-1].K
	every := int(roundStep(max(1, float64(last-first)/15)))
	for k := (first + every - 1) / every * every; k <= last; k += every {
		c.add(`<text x="%.1f" y="%g" text-anchor="middle" fill="#5b6675">%d</text>`, c.x(k), plotBottom+20, k)
	}
	c.add(`<text x="%g" y="%g" text-anchor="middle">Number of sites</text>`, (plotLeft+plotRight)/2, plotBottom+44)
}

// line draws a series, with gaps where it has no value, and its key.
func (c *chart) line(label, style string, value func(SweepRow) *float64) {
	var path strings.Builder
	move := "M"
	for _, r := range c.rows {
		if v := value(r); v == nil {
			move = "M"
		} else {
			fmt.Fprintf(&path, "%s%.1f %.1fh0", move, c.x(r.K), c.y(*v))
			move = "L"
		}
	}
	if path.Len() > 0 {
		c.add(`<path d="M%g 78h22%s" fill="none" stroke-linejoin="round" stroke-linecap="round" %s/>`, c.legendX, &path, style)
		c.key(label)
	}
}

func (c *chart) key(label string) {
	c.add(`<text x="%g" y="82">%s</text>`, c.legendX+29, label)
	c.legendX += 50 + 6.5*float64(len(label))
}

// dots marks each total, hollow where demand is unserved, with its figures as a tip.
func (c *chart) dots() {
	radius := max(1.5, min(4, 200/float64(len(c.rows))))
	hollow := false
	for _, r := range c.rows {
		fill, tip := "#0072b2", countOfSites(r.K)+": "+figure(r.total())
		if r.LowerBound != nil {
			tip += ", lower bound " + figure(*r.LowerBound)
		}
		if r.UnservedDemand > 0 {
			fill, tip, hollow = "#fff", tip+", unserved demand "+figure(r.UnservedDemand), true
		}
		c.add(`<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s" stroke="#0072b2" stroke-width="1.5"><title>%s</title></circle>`,
			c.x(r.K), c.y(r.total()), radius, fill, tip)
	}
	if hollow {
		c.add(`<circle cx="%g" cy="78" r="4" fill="#fff" stroke="#0072b2" stroke-width="1.5"/>`, c.legendX+17)
		c.key("Leaves demand unserved")
	}
}

func (c *chart) mark(best SweepRow) {
	x, y := c.x(best.K), c.y(best.total())
	c.add(`<circle cx="%.1f" cy="%.1f" r="9" fill="none" stroke="#d55e00" stroke-width="2.5"/>`, x, y)
	labelY := y - 17
	if labelY < plotTop {
		labelY = y + 27
	}
	c.add(`<text x="%.1f" y="%.1f" text-anchor="middle" font-weight="600" fill="#b04d00">%s</text>`, x, labelY, countOfSites(best.K))
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x {
			return m * power
		}
	}
	return 10 * power
}

func countOfSites(k int) string {
	if k == 1 {
		return "1 site"
	}
	return figure(float64(k)) + " sites"
}

// figure writes a number for reading: 0.01234, 12.35, 1,234,568 or 1.235e+10.
func figure(x float64) string {
	if x < 999.95 || x >= 1e9 {
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
	digits := strconv.FormatFloat(x, 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
