package facility

import (
	"context"

	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/facility/internal/solve"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/words"
)

// score runs the score stage as far as a plan and a sweep's row share it.
func (j *job) score(solution *solve.Solution) *output.Plan {
	scored := score.New(j.inputs, solution, j.tariff)
	goal := j.goal
	goal.Precision = j.model.About(0).Precision
	p := &output.Plan{
		Plan: scored, Proof: scored.Prove(goal, &j.warnings), Unit: j.travel.Unit.Name,
		Split: j.solve.Split, Renamed: output.Renamed(j.inputs), Threads: j.travel.Threads,
	}
	_, p.Straight = j.model.(*travel.Straight)
	p.Roads, _ = j.model.(*travel.Roads)
	p.Words.Credit = j.model.About(0).Credit
	if j.inputs.Limited {
		p.Capacity = scored.Capacities(j.solve.Balance)
	}
	return p
}

// assess scores a solution, says what each of its sites is worth, and sums it up.
func (j *job) assess(ctx context.Context, solution *solve.Solution) (*Plan, error) {
	p := j.score(solution)
	j.warnOfPlan(p.Plan)
	distances := p.Distances()
	p.Bands, p.ClosingCost = distances.Bands, p.ClosingCosts(p.Capacity)
	summary := Summary{
		Format: summaryFormat, Sites: len(p.Sites), NewSites: p.NewSites(), Outcome: outcomeOf(p), Distance: distancesOf(distances),
		Closed: closedOf(p), Loads: loadsOf(p), RenamedFields: p.Renamed, Setting: j.setting(p.All.Farthest),
	}
	if j.inputs.Limited {
		summary.Estimates = append(summary.Estimates, "closing_cost")
	}
	if j.output.Wants("candidates") {
		swaps, exact, err := p.Plan.Swaps(context.WithoutCancel(ctx), j.model, j.travel.Threads)
		if p.Swaps = swaps; err != nil {
			return nil, err
		}
		if !exact {
			summary.Estimates = append(summary.Estimates, "swap_cost")
		}
	}
	if j.load.Existing.Given() {
		today, err := solve.Today(ctx, j.inputs, j.model, &j.solve)
		if err != nil {
			return nil, err
		}
		summary.Existing = savingOf(p.Plan, score.New(j.inputs, today, j.tariff))
	}
	p.Words = j.wordsFor(&summary)
	summary.Headline = p.Words.Headline
	return &Plan{Summary: summary, content: p, destination: &j.output, warnings: j.warnings, seconds: j.seconds}, nil
}

func (j *job) warnOfPlan(p *score.Plan) {
	// Under --cover, leaving points out is the plan, unless too few could be reached.
	switch cover := j.solve.Cover; {
	case cover == 0 || cover == 1:
		p.WarnOfUnserved(j.reachInWords(), &j.warnings)
	case p.ServedShare() < cover*(1-1e-9):
		j.warnings.Add("--cover %s%% cannot be met: the plan serves %s of the demand", words.Amount(100*cover), words.Share(p.ServedShare()))
	}
	s := &j.solve
	costsDecide := j.command != Assign && s.K+s.Add+s.Close == 0 && j.hasOpeningCosts && j.goal.Name != score.Fewest
	if costsDecide && len(p.Sites) != s.MaxSites && !j.inputs.Limited {
		p.WarnOfCount(&j.warnings)
	}
	if j.output.Wants("areas") && j.output.LayersNamed && !j.inputs.AllPlaced() {
		j.warnings.Add("there are no areas, since some points or sites have no coordinates")
	}
}

// reachInWords is "" without a reach.
func (j *job) reachInWords() string {
	if j.travel.Reach == 0 {
		return ""
	}
	return j.travel.Unit.Words(j.travel.Reach)
}
