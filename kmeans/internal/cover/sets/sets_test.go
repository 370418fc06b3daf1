package sets

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomSystem has every row in some column. Costs are equal, whole or any.
func randomSystem(rng *rand.Rand, costs int) *System {
	s, rows, columns := &System{}, 5+rng.IntN(100), 4+rng.IntN(9)
	var byRow Lists
	density := 0.05 + 0.4*rng.Float64()
	for range rows {
		var row []int32
		sure := rng.IntN(columns)
		for j := range columns {
			if j == sure || rng.Float64() < density {
				row = append(row, int32(j))
			}
		}
		byRow.Add(row)
		s.Weight = append(s.Weight, 3*(1+rng.Int64N(9)))
	}
	s.Columns = byRow.Transpose(columns)
	for range columns {
		s.Cost = append(s.Cost, []float64{1, float64(2 + 2*rng.IntN(4)), 0.1 + rng.Float64()}[costs])
	}
	return s
}

func everyPlan(s *System, visit func(cost float64, weight int64)) {
	for set := range 1 << len(s.Cost) {
		var plan []int32
		for j := range s.columnCount() {
			if set>>j&1 == 1 {
				plan = append(plan, j)
			}
		}
		visit(s.cost(plan), s.covered(plan))
	}
}

func TestCoversMatchBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s, effort := randomSystem(rng, int(seed%3)), Effort{Patience: 1, Threads: 1, Rng: rng}
		target := total(s.Weight)
		found := CoverAll(t.Context(), s, Question{}, effort)
		if seed%2 == 0 {
			target = 1 + rng.Int64N(target)
			found = CoverSome(t.Context(), s, target, effort)
		}
		least := math.Inf(1)
		everyPlan(s, func(cost float64, weight int64) {
			if weight >= target {
				least = min(least, cost)
			}
		})
		if cost := s.cost(found.Columns); s.covered(found.Columns) < target || cost > least+1e-9 || found.Bound > least+1e-12 {
			t.Errorf("seed %d: cost %g with the bound %g, want %g", seed, cost, found.Bound, least)
		}
	}
}

func TestCoverMostMatchesBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		s, count, most := randomSystem(rng, 0), 1+rng.IntN(5), int64(0)
		everyPlan(s, func(cost float64, weight int64) {
			if cost <= float64(count) {
				most = max(most, weight)
			}
		})
		found := CoverMost(t.Context(), s, count, Effort{Patience: 1, Threads: 1, Rng: rng})
		if weight := s.covered(found.Columns); len(found.Columns) > count || weight != most || found.Bound < most {
			t.Errorf("seed %d: %d columns cover %d with the bound %d, want %d", seed, len(found.Columns), weight, found.Bound, most)
		}
	}
}

// Greedy covers a ring badly from a bad start, and no reduction applies.
func TestWeightingFindsTheTilingOfARing(t *testing.T) {
	const rows, width = 700, 7
	var byRow Lists
	s := &System{}
	for i := range int32(rows) {
		var row []int32
		for step := range int32(width) {
			row = append(row, (i+step)%rows)
		}
		byRow.Add(row)
		s.Weight, s.Cost = append(s.Weight, 1), append(s.Cost, 1)
	}
	s.Columns = byRow.Transpose(rows)
	var start []int32
	for j := int32(0); j < rows; j += 5 {
		start = append(start, j)
	}
	w := newWeighting(s, start, rand.New(rand.NewPCG(1, 1)))
	if w.run(5e7, rows/width+1); len(w.best) > rows/width+1 || s.covered(w.best) != rows {
		t.Errorf("%d columns cover %d rows", len(w.best), s.covered(w.best))
	}
}
