package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/internal/words"
)

const (
	// redrawInterval is also the wait for the first drawing, so a quick run shows no bar.
	redrawInterval = 150 * time.Millisecond
	solveShare     = 0.95 // of the bar; writing takes the rest
	barSteps       = 100
)

var stageLabels = map[string]string{
	"read": "Reading", "roads": "Preparing the roads", "search": "Searching", "bound": "Proving", "cost": "Costing", "write": "Writing",
	"save": "Saving (Ctrl-C abandons)",
}

// A bar shows progress on stderr. It draws by the clock, so the time moves
// even while a stage has nothing to report.
type bar struct {
	mutex  sync.Mutex
	latest facility.Progress
	remove func() // returns once the bar is off the screen; may be called again
}

func startBar(quiet bool) *bar {
	b := &bar{latest: facility.Progress{Stage: "read"}, remove: func() {}}
	if quiet || !isTerminal(os.Stderr) || os.Getenv("TERM") == "dumb" {
		return b
	}
	stop, stopped := make(chan struct{}), make(chan struct{})
	b.remove = sync.OnceFunc(func() {
		close(stop)
		<-stopped
	})
	go func() {
		defer close(stopped)
		b.draw(stop)
	}()
	return b
}

func (b *bar) update(p facility.Progress) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.latest = p
}

func (b *bar) finalStage(stage string) {
	b.update(facility.Progress{Stage: stage, Fraction: 1})
}

func (b *bar) draw(stop <-chan struct{}) {
	const longestLabel, percentWidth, shortestBar, longestBar = 52, 10, 10, 40
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || columns == 0 {
		columns = helpWidth
	}
	labelWidth := min(longestLabel, columns-percentWidth-shortestBar)
	if labelWidth < shortestBar { // a line that wraps cannot be redrawn
		return
	}
	drawing := progressbar.NewOptions(barSteps,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetWidth(min(columns-labelWidth-percentWidth, longestBar)),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(),
	)
	start, clock := time.Now(), time.NewTicker(redrawInterval)
	defer clock.Stop()
	for {
		select {
		case <-stop:
			_ = drawing.Clear() // a bar that cannot be drawn is no reason to fail
			return
		case <-clock.C:
			b.mutex.Lock()
			p := b.latest
			b.mutex.Unlock()
			drawing.Describe(fmt.Sprintf("%.*s", labelWidth, label(p, time.Since(start))))
			_ = drawing.Set(int(p.Fraction * solveShare * barSteps))
		}
	}
}

func label(p facility.Progress, elapsed time.Duration) string {
	text := fmt.Sprintf("%v %s", elapsed.Truncate(time.Second), stageLabels[p.Stage])
	switch {
	case p.Gap > 0:
		text += ", gap " + words.PercentUp(p.Gap)
	case p.Cost > 0 && p.Stage != "bound":
		text += ", cost " + words.Amount(p.Cost)
	}
	if p.Stage == "bound" {
		text += " (Ctrl-C keeps the plan)"
	}
	return text
}
