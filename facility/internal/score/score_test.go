package score

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/solve"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// townPlan opens eight sites among n uneven points.
func townPlan(t *testing.T, n int) (*Plan, travel.Model) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	text.WriteString("lon,lat,n\n")
	for range n {
		fmt.Fprintf(&text, "%f,%f,%d\n", 5+0.1*random.NormFloat64(), 45+0.2*random.Float64(), 1+random.IntN(9))
	}
	var warnings message.Warnings
	in, err := load.Read(t.Context(), &load.Spec{Input: load.Source{Path: "town.csv", Reader: strings.NewReader(text.String())}, Demand: "n"}, &warnings)
	if err != nil {
		t.Fatal(err)
	}
	model, _ := travel.New(t.Context(), in, &travel.Spec{Unit: travel.Unit{Size: 1000}, Power: 1, Epsilon: 0.001, Threads: 2}, &warnings)
	solution, err := solve.Select(t.Context(), in, model, &solve.Spec{K: 8, Power: 1, Rate: 1, Search: kmeans.Options{Epsilon: 0.01}})
	if err != nil {
		t.Fatal(err)
	}
	return New(in, solution, Tariff{Power: 1, Rate: 1}), model
}

func TestShortcutsForSwapsStayCloseToTheExactCosts(t *testing.T) {
	p, model := townPlan(t, 6000)
	numbers := p.Inputs.Unopened(p.Sites)[:200]
	swaps := func(stride int, pairs float64) ([]Swap, bool) {
		swaps, exact, err := p.swaps(t.Context(), model, numbers, stride, pairs, 2)
		if err != nil {
			t.Fatal(err)
		}
		return swaps, exact
	}
	want, _ := swaps(1, 0)
	oneSite := p.Total() / float64(len(p.Sites))
	for stride, tolerance := range map[int]float64{1: 1e-6, 3: 0.04} {
		got, exact := swaps(stride, 1e9)
		if exact != (stride == 1) {
			t.Errorf("stride %d: exact is %v", stride, exact)
		}
		for i := range want {
			if !(math.Abs(got[i].Cost-want[i].Cost) <= tolerance*oneSite) {
				t.Errorf("stride %d: %+v, want %+v, where a site costs %v", stride, got[i], want[i], oneSite)
			}
		}
	}
}

func TestABoundThatThePlanBeatsIsOurFault(t *testing.T) {
	p, _ := townPlan(t, 100)
	for _, c := range []struct {
		excess, precision float64
		want              string
	}{{1e-7, 0, ""}, {1e-5, 1e-3, "too short"}, {1e-5, 1e-7, "fault in geokm"}, {0.1, 1e-3, "fault in geokm"}} {
		var warnings message.Warnings
		p.Result.LowerBound = p.Total() * (1 + c.excess)
		proof := p.Prove(Goal{Name: Cost, Precision: c.precision}, &warnings)
		if !strings.Contains(proof.WhyNot, c.want) || (proof.Gap == nil) != (c.want != "") || (len(warnings) > 0) != strings.HasPrefix(c.want, "fault") {
			t.Errorf("%+v: %+v, with %v", c, proof, warnings)
		}
	}
	var warnings message.Warnings
	p.Result.LowerBound, p.Result.Objective = 0, kmeans.Attained{Bound: 9, Bounded: true}
	if proof := p.Prove(Goal{Name: Fewest}, &warnings); proof.Objective.Bound != nil || len(warnings) != 1 {
		t.Errorf("8 sites with a bound of 9: %+v", proof)
	}
}
