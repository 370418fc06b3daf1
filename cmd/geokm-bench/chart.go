package main

import (
	"errors"
	"fmt"
	"html"
	"math"
	"os"
	"slices"
	"strings"
)

// A panel plots cost against time for one instance.
type panel struct {
	title, baseline string
	marks           []mark
}

// A mark is one solver's result. The cost is a share above the panel's baseline.
type mark struct {
	label         string
	ours          bool
	seconds, cost float64
}

func chartTable(b *bench, t *table) error {
	t.describe("geokm at three values of `--epsilon` (0.001 is the default), without the bound, and its peers.",
		"Instance", "Solver", "Cost", "Time")
	var panels []panel
	for _, measure := range []func(*table) (panel, error){b.medianPanel, b.meansPanel} {
		p, err := measure(t)
		if err != nil {
			return err
		}
		for _, m := range p.marks {
			t.add(p.title, m.label, percent(m.cost)+" above "+p.baseline, seconds(m.seconds))
		}
		if len(p.marks) > 0 {
			panels = append(panels, p)
		}
	}
	if b.chart == "" || b.peersOnly || len(panels) == 0 {
		return nil
	}
	return os.WriteFile(b.chart, []byte(drawChart(panels)), 0o644)
}

// ourMarks runs geokm at several accuracies. The marks' costs are not yet relative.
func (b *bench) ourMarks(in instance) ([]mark, error) {
	var marks []mark
	for _, epsilon := range []float64{0.01, 0.001, 0.0001} {
		ours, err := b.solve(in, variant{Epsilon: epsilon, NoBound: true})
		if err != nil {
			return nil, err
		}
		marks = append(marks, mark{fmt.Sprintf("geokm ε=%g", epsilon), true, ours.seconds(), ours.cost()})
	}
	return marks, nil
}

func above(baseline float64, marks []mark) []mark {
	for i := range marks {
		marks[i].cost = marks[i].cost/baseline - 1
	}
	return marks
}

func (b *bench) medianPanel(t *table) (panel, error) {
	const name = "rl5934 k=200"
	if !b.wants(t, name) {
		return panel{}, nil
	}
	all, err := b.medianInstances()
	if err != nil {
		return panel{}, err
	}
	i := slices.IndexFunc(all, func(in instance) bool { return in.name == name })
	if i < 0 {
		return panel{}, errors.New("the data has no optimum for " + name)
	}
	pam, peerErr := b.askPAM(t, all[i])
	marks, err := b.ourMarks(all[i])
	marks = append(marks, mark{"FasterPAM", false, pam.seconds(), pam.cost()})
	return panel{"p-median, " + name, "the optimum", above(all[i].optimum, marks)}, errors.Join(peerErr, err)
}

func (b *bench) meansPanel(t *table) (panel, error) {
	if !b.wants(t, "birch3 k=100") {
		return panel{}, nil
	}
	points, err := b.readPlane("benchmarks/birch3.csv")
	if err != nil {
		return panel{}, err
	}
	in := meansInstance("birch3", points, 100)
	scikit, scikitErr := b.ask(t, scikitLearn, in, scikitStarts)
	sampled, faissErr := b.ask(t, faiss, in, b.seeds)
	qgis, qgisErr := b.ask(t, qgisKMeans, in, 1)
	marks, err := b.ourMarks(in)
	marks = append(marks, mark{"scikit-learn", false, scikit.seconds(), scikit.cost()},
		mark{"scikit-learn, best of 10", false, scikit.times.mean() * scikitStarts, scikit.costs.min()},
		mark{"faiss", false, sampled.seconds(), sampled.cost()},
		mark{"QGIS", false, qgis.seconds(), qgis.cost()})
	best := math.Inf(1)
	for _, m := range marks {
		best = min(best, m.cost)
	}
	return panel{"k-means, " + in.name, "the best here", above(best, marks)}, errors.Join(scikitErr, faissErr, qgisErr, err)
}

// The layout of a panel, in pixels.
const (
	panelWidth, panelHeight = 440, 320
	plotLeft, plotRight     = 66, 415
	plotTop, plotBottom     = 44, 268
	ourColour, peerColour   = "#0072b2", "#d55e00"
)

func drawChart(panels []panel) string {
	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="12">`+"\n"+`<title>Cost against time: lower and further left is better</title>`+
		`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", panelWidth*len(panels), panelHeight)
	for i, p := range panels {
		fmt.Fprintf(&svg, "<g transform=\"translate(%d)\">\n", i*panelWidth)
		p.draw(&svg)
		svg.WriteString("</g>\n")
	}
	return svg.String() + "</svg>\n"
}

func (p panel) draw(svg *strings.Builder) {
	text := func(x, y float64, anchor, style, words string) {
		fmt.Fprintf(svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=%q %s>%s</text>\n", x, y, anchor, style, html.EscapeString(words))
	}
	line := func(x1, y1, x2, y2 float64, colour string) {
		fmt.Fprintf(svg, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=%q/>\n", x1, y1, x2, y2, colour)
	}
	var took, costs series
	for _, m := range p.marks {
		took.add(m.seconds)
		costs.add(m.cost)
	}
	first := math.Floor(math.Log10(took.min()))
	last := math.Floor(math.Log10(took.max())) + 1
	step := roundStep(max(costs.max(), 1e-5) / 5)
	steps := math.Floor(costs.max()/step) + 1
	x := func(s float64) float64 { return plotLeft + (plotRight-plotLeft)*(math.Log10(s)-first)/(last-first) }
	y := func(cost float64) float64 { return plotBottom - (plotBottom-plotTop)*cost/(step*steps) }

	const grey, middle = `fill="#555"`, (plotLeft + plotRight) / 2
	text(middle, 24, "middle", `font-size="14" font-weight="bold"`, p.title)
	text(middle, panelHeight-12, "middle", grey, "seconds (log scale)")
	text(-(plotTop+plotBottom)/2, 18, "middle", grey+` transform="rotate(-90)"`, "cost above "+p.baseline)
	for power := first; power <= last; power++ {
		s := math.Pow(10, power)
		line(x(s), plotTop, x(s), plotBottom, "#ddd")
		text(x(s), plotBottom+18, "middle", grey, fmt.Sprintf("%.4g", s))
	}
	for i := 0.0; i <= steps; i++ {
		line(plotLeft, y(i*step), plotRight, y(i*step), "#ddd")
		text(plotLeft-6, y(i*step)+4, "end", grey, fmt.Sprintf("%.3g%%", 100*i*step))
	}
	type box struct{ left, right, y float64 }
	var labels []box
	for i, m := range p.marks {
		colour := peerColour
		if m.ours {
			colour = ourColour
		}
		mx, my := x(m.seconds), y(m.cost)
		if m.ours && i > 0 {
			line(x(p.marks[i-1].seconds), y(p.marks[i-1].cost), mx, my, colour)
		}
		fmt.Fprintf(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4.5\" fill=%q/>\n", mx, my, colour)
		if m.ours { // the marks are close together, so their line gets one label
			if i+1 < len(p.marks) && p.marks[i+1].ours {
				continue
			}
			m.label = "geokm --no-bound"
		}
		width := 6.5 * float64(len([]rune(m.label)))
		label := box{mx + 5, mx + 5 + width, my - 8}
		if label.right > panelWidth {
			label = box{mx - 9 - width, mx - 9, my + 4}
		}
		for slices.ContainsFunc(labels, func(o box) bool {
			return o.left < label.right && label.left < o.right && math.Abs(o.y-label.y) < 13
		}) {
			label.y--
		}
		labels = append(labels, label)
		if label.left > mx {
			text(label.left, label.y, "start", `fill="`+colour+`"`, m.label)
		} else {
			text(label.right, label.y, "end", `fill="`+colour+`"`, m.label)
		}
	}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit >= x {
			return factor * unit
		}
	}
	return 10 * unit
}
