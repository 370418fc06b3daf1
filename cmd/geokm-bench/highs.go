package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const highsCap = 60 // CPU seconds

// A step is HiGHS's best value and bound at some time. Each is 0 until it has one.
type step struct {
	Seconds float64 `json:"seconds"`
	Value   float64 `json:"value"`
	Bound   float64 `json:"bound"`
}

// gap is defined as geokm's is, and is NaN if there is none.
func (s step) gap() float64 {
	if s.Value == 0 || s.Bound == 0 {
		return math.NaN()
	}
	return max(s.Value, s.Bound)/min(s.Value, s.Bound) - 1
}

func (p plan) lastStep() step {
	if len(p.Steps) == 0 {
		return step{}
	}
	return p.Steps[len(p.Steps)-1]
}

// secondsTo is when HiGHS had proven a gap, or else when it stopped. Any plan matches a gap of NaN.
func (p plan) secondsTo(gap float64) float64 {
	for _, s := range p.Steps {
		if s.gap() <= gap+1e-9 || math.IsNaN(gap) && s.Value != 0 {
			return min(s.Seconds, p.Seconds)
		}
	}
	return p.Seconds
}

func (b *bench) askHiGHS(t *table, j job) (plan, error) {
	args := append([]string{strconv.Itoa(highsCap)}, j.args...)
	key, err := highs.key([]byte(strings.Join(args, " ")))
	if err != nil {
		return plan{}, err
	}
	plans, err := b.remembered(t, key, 1, func([]string) ([]plan, error) { return b.runScript(highs, 1, args...) })
	if err != nil {
		return plan{}, err
	}
	return plans[0], nil
}

func highsTable(b *bench, t *table) error {
	jobs, err := b.realJobs()
	if err != nil {
		return err
	}
	return b.raceHiGHS(t, jobs, "HiGHS gets the strong facility-location model, without the pairs that cannot be used.")
}

func coverTable(b *bench, t *table) error {
	jobs, err := b.modelJobs("cover", "")
	if err != nil {
		return err
	}
	return b.raceHiGHS(t, jobs, "HiGHS gets maximal or set covering, and for the largest distance a bisection over set covering.\n"+
		"geokm also lowers the service cost, which HiGHS is not asked to.")
}

func capacityTable(b *bench, t *table) error {
	jobs, err := b.modelJobs("capacity", "site-select ", "assign ") // not `cluster`, which has no linear model
	if err != nil {
		return err
	}
	return b.raceHiGHS(t, jobs, "HiGHS gets the strong model with the sum of the capacities as a cut. Above 1,000,000 pairs, a point keeps\n"+
		"only its nearest candidates, at least three sites' worth, and HiGHS's proof is for that smaller model.")
}

func (b *bench) raceHiGHS(t *table, jobs []job, model string) error {
	t.describe(fmt.Sprintf("%s\nIt runs once, on one thread, to a gap of 0.1%% or for %d s. Its time is the CPU time of the solver alone, without reading\n"+
		"or building the model. geokm's is the whole command, proof and output included, and the ratios take the larger of its\n"+
		"wall-clock time and its CPU time on all threads. Each side reports its own value, shown as worse (+) than the best known.", model, highsCap),
		"Job", "Points", "geokm", "Proven gap", "HiGHS", "Its gap", "geokm wall", "geokm CPU", "HiGHS time", "Faster by",
		"HiGHS to geokm's gap", "Faster by")
	var faster, byWall, atEqualGap, excess, gaps series
	capped, planless := 0, 0
	for _, j := range jobs {
		if !b.wants(t, j.name) {
			continue
		}
		theirs, peerErr := b.askHiGHS(t, j)
		ours, err := b.runCommand(b.seeds, j.args...)
		if err := errors.Join(peerErr, err); err != nil {
			return err
		}
		last, took := theirs.lastStep(), max(ours.total.median(), ours.cpu.median())
		reached := change(j.excess(last.Value))
		if last.Value == 0 {
			reached = "no plan"
			planless++
		}
		if theirs.Seconds >= highsCap {
			capped++
		}
		gaps = append(gaps, ours.gaps...)
		byWall.add(theirs.Seconds / ours.total.median())
		matched := theirs.secondsTo(ours.gaps.median())
		t.add(j.name, strconv.Itoa(ours.points), change(excess.add(j.excess(j.value(ours)))), percent(ours.gaps.median()),
			reached, percent(last.gap()), seconds(ours.total.median()), seconds(ours.cpu.median()), seconds(theirs.Seconds),
			times(faster.add(theirs.Seconds/took)), seconds(matched), times(atEqualGap.add(matched/took)))
	}
	t.footer = fmt.Sprintf("Of %d jobs, HiGHS reached its cap on %d and had no plan for %d. geokm is %s from the best known on average and %s\n"+
		"at worst; its median gap is %s. Geometric means: %s faster, %s by geokm's wall clock, and %s to an equal gap.",
		len(faster), capped, planless, change(excess.mean()), change(excess.max()), percent(gaps.median()),
		times(faster.geometricMean()), times(byWall.geometricMean()), times(atEqualGap.geometricMean()))
	t.judge("50 times faster, proof included (geometric mean)", times(faster.geometricMean()), faster.geometricMean() >= 50)
	return nil
}
