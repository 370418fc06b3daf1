package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A table is the result of one experiment.
type table struct {
	title   string
	about   string // how it was measured
	header  []string
	rows    [][]string
	footer  string // what the rows come to
	targets []target
	partial bool // -rows left some out
	cached  bool // some peer's result came from -cache
}

// A target is one of the project's goals, with the figure reached.
type target struct {
	work, goal, reached string
	holds               bool
}

func (t *table) describe(about string, header ...string) { t.about, t.header = about, header }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) judge(goal, reached string, holds bool) {
	if t.partial {
		reached += " (some rows only)"
	}
	t.targets = append(t.targets, target{t.title, goal, reached, holds})
}

func (t *table) write(w io.Writer) {
	fmt.Fprintf(w, "## %s\n\n%s\n", t.title, t.about)
	if t.cached {
		fmt.Fprintln(w, "Peers' results come, in whole or part, from the cache of an earlier run.")
	}
	fmt.Fprintf(w, "\n| %s |\n| --- |%s\n", strings.Join(t.header, " | "), strings.Repeat(" ---: |", len(t.header)-1))
	for _, row := range t.rows {
		fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
	fmt.Fprintln(w)
	if t.footer != "" {
		fmt.Fprint(w, t.footer, "\n\n")
	}
}

func writeTargets(w io.Writer, targets []target) {
	if len(targets) == 0 {
		return
	}
	fmt.Fprint(w, "## Targets\n\n| Work | Target | Reached | Holds |\n| --- | --- | --- | --- |\n")
	for _, t := range targets {
		holds := "**no**"
		if t.holds {
			holds = "yes"
		}
		fmt.Fprintf(w, "| %s | %s | %s | %s |\n", t.work, t.goal, t.reached, holds)
	}
	fmt.Fprintln(w)
}

// A series is the figures of one column, or of one row's seeds. Its statistics are NaN when it is empty.
type series []float64

func (s *series) add(x float64) float64 {
	*s = append(*s, x)
	return x
}

// rank returns the value a share of the way through the sorted figures.
func (s series) rank(share float64) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	sorted, at := slices.Sorted(slices.Values(s)), share*float64(len(s)-1)
	return (sorted[int(at)] + sorted[int(math.Ceil(at))]) / 2
}

func (s series) min() float64    { return s.rank(0) }
func (s series) median() float64 { return s.rank(0.5) }
func (s series) max() float64    { return s.rank(1) }

func (s series) mean() float64 {
	sum := 0.0
	for _, x := range s {
		sum += x
	}
	return sum / float64(len(s))
}

func (s series) geometricMean() float64 {
	var logs series
	for _, x := range s {
		logs.add(math.Log(x))
	}
	return math.Exp(logs.mean())
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return "none"
	}
	return strings.TrimPrefix(change(share), "+")
}

func change(share float64) string {
	if math.Abs(share) < 5e-6 {
		return "0.000%" // with no sign
	}
	return fmt.Sprintf("%+.3f%%", 100*share)
}

// figure gives three significant digits, and more before the point.
func figure(x float64) string {
	if !(x > 0) {
		return fmt.Sprint(x)
	}
	return strconv.FormatFloat(x, 'f', min(4, max(0, 2-int(math.Floor(math.Log10(x))))), 64)
}

func seconds(x float64) string { return figure(x) + " s" }
func times(x float64) string   { return figure(x) + "×" }

func mebibytes(bytes float64) string {
	if bytes == 0 {
		return "not measured"
	}
	return fmt.Sprintf("%.0f MiB", bytes/(1<<20))
}
