package kmeans

import (
	"context"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/paper"
	"github.com/geokm/geokm/kmeans/internal/space"
)

func solvePaper(ctx context.Context, in *model.Instance, o Options, report func(fraction, cost float64)) ([]int32, error) {
	return paper.Solve(ctx, in, paperSettings(o), report)
}

// paperCandidates turns free centres into a choice among places. k is 0 when the costs decide.
func paperCandidates(clients *space.Tree, demand []float64, k int, o Options) ([]float64, error) {
	return paper.Candidates(clients.Points, demand, k, paperSettings(o))
}

func paperSettings(o Options) paper.Settings {
	return paper.Settings{Epsilon: o.Epsilon, Delta: o.Delta, Grid: o.Grid, Seed: o.Seed, Threads: o.Threads}
}
