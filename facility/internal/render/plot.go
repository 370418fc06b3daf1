package render

import (
	"fmt"
	"math"
	"strings"
)

// drawing is an SVG document in the making.
type drawing struct{ strings.Builder }

func (d *drawing) add(format string, args ...any) { fmt.Fprintf(d, format+"\n", args...) }

type frame struct{ left, top, right, bottom float64 }

// plot has the number of sites across and a measure up.
type plot struct {
	*drawing
	frame
	series
	rows    []SweepRow
	ceiling float64 // the value at the top
}

// newPlot draws the axes.
func newPlot(svg *drawing, rows []SweepRow, m series, f frame) *plot {
	const tickHeight, tickWidth = 42, 44 // pixels, at the least
	p := &plot{drawing: svg, frame: f, series: m, rows: rows}
	for _, r := range rows {
		p.ceiling = max(p.ceiling, m.of(r))
		if r.Bound != nil && f.top == leadTop {
			p.ceiling = max(p.ceiling, *r.Bound)
		}
	}
	if p.ceiling <= 0 {
		p.ceiling = 1
	}
	step := roundStep(p.ceiling / math.Ceil((f.bottom-f.top)/tickHeight))
	ticks := math.Ceil(p.ceiling/step - 1e-9)
	p.ceiling = ticks * step
	for i := 0.0; i <= ticks; i++ {
		p.add(`<path d="M%g %.1fH%g" stroke="#e3e7ec"/><text x="%g" y="%.1f" text-anchor="end" fill="#5b6675">%s</text>`,
			f.left, p.y(i*step), f.right, f.left-8, p.y(i*step)+4, xmlText(m.words(i*step)))
	}
	first, last := rows[0].K, rows[len(rows)-1].K
	every := int(roundStep(max(1, float64(last-first)*tickWidth/(f.right-f.left))))
	for k := (first + every - 1) / every * every; k <= last; k += every {
		p.add(`<text x="%.1f" y="%g" text-anchor="middle" fill="#5b6675">%d</text>`, p.x(k), f.bottom+20, k)
	}
	p.add(`<text x="%g" y="%g" text-anchor="middle">Number of sites</text>`, (f.left+f.right)/2, f.bottom+40)
	return p
}

func (p *plot) x(k int) float64 {
	first, last := p.rows[0].K, p.rows[len(p.rows)-1].K
	if first == last {
		return (p.left + p.right) / 2
	}
	margin := (p.right - p.left) / 28
	return p.left + margin + (p.right-p.left-2*margin)*float64(k-first)/float64(last-first)
}

func (p *plot) y(value float64) float64 { return p.bottom - (p.bottom-p.top)*value/p.ceiling }

// line draws a series, with gaps where it is NaN, and reports whether there was any.
func (p *plot) line(style string, value func(SweepRow) float64) bool {
	var path strings.Builder
	move := "M"
	for _, r := range p.rows {
		if v := value(r); math.IsNaN(v) {
			move = "M"
		} else {
			fmt.Fprintf(&path, "%s%.1f %.1fh0", move, p.x(r.K), p.y(v))
			move = "L"
		}
	}
	if path.Len() > 0 {
		p.add(`<path d="%s" fill="none" stroke-linejoin="round" stroke-linecap="round" %s/>`, &path, style)
	}
	return path.Len() > 0
}

// dots marks each row, with its figures as a tip. It reports whether it drew any hollow, for unserved demand.
func (p *plot) dots(showUnserved bool) (hollow bool) {
	radius := max(1, min((p.bottom-p.top)/60, 4, (p.right-p.left)/3.5/float64(len(p.rows))))
	for _, r := range p.rows {
		fill, tip := "#0072b2", countOfSites(r.K)+": "+p.words(p.of(r))
		if r.Bound != nil && p.bound != "" && p.top == leadTop {
			tip += ", " + strings.ToLower(p.bound) + " " + p.words(*r.Bound)
		}
		if r.UnservedDemand > 0 && showUnserved {
			fill, hollow = "#fff", true
			tip += ", unserved demand " + short(r.UnservedDemand)
		}
		p.add(`<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s" stroke="#0072b2" stroke-width="1.5"><title>%s</title></circle>`,
			p.x(r.K), p.y(p.of(r)), radius, fill, xmlText(tip))
	}
	return hollow
}

// values writes the figures above the dots, as many as there is room for.
func (p *plot) values() {
	const room = 56 // pixels
	next := 0.0
	for _, r := range p.rows {
		if x := p.x(r.K); x >= next {
			p.add(`<text x="%.1f" y="%.1f" text-anchor="middle" font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke">%s</text>`,
				x, p.y(p.of(r))-11, xmlText(p.words(p.of(r))))
			next = x + room
		}
	}
}

func (p *plot) mark(best SweepRow) {
	x, y := p.x(best.K), p.y(p.of(best))
	p.add(`<circle cx="%.1f" cy="%.1f" r="9" fill="none" stroke="#d55e00" stroke-width="2.5"/>`, x, y)
	labelY := y - 17
	if labelY < p.top {
		labelY = y + 27
	}
	p.add(`<text x="%.1f" y="%.1f" text-anchor="middle" font-weight="600" fill="#b04d00">%s</text>`, x, labelY, countOfSites(best.K))
}

// legend is a row of keys; x is where the next one goes.
type legend struct {
	*drawing
	x, y float64
}

func (l *legend) line(label, style string) {
	l.add(`<path d="M%g %gh22" stroke-linecap="round" %s/>`, l.x, l.y, style)
	l.label(label)
}

func (l *legend) hollow(label string) {
	l.add(`<circle cx="%g" cy="%g" r="4" fill="#fff" stroke="#0072b2" stroke-width="1.5"/>`, l.x+17, l.y)
	l.label(label)
}

func (l *legend) label(text string) {
	l.add(`<text x="%g" y="%g">%s</text>`, l.x+29, l.y+4, xmlText(text))
	l.x += 50 + 6.5*float64(len(text))
}
