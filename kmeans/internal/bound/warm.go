package bound

import (
	"context"

	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

const (
	warmClients = 64 // for each site
	warmRounds  = 9
	// warmSteps is the step from which the ascent goes on. Steps shrink as they count up.
	warmSteps = 150
)

// WarmStart improves the multipliers that Start guessed, where a site has very many
// clients. It ascends on merged clients, and gives each real one its group's
// margin over the cost of the nearest site.
func (b *Prover) WarmStart(ctx context.Context, sites []int32, nearest *space.Assignment) {
	most := warmClients * len(sites)
	if len(b.in.Demand) < 4*most || b.metric.ReachSquare > 0 || b.in.Given != nil {
		return
	}
	thin := *b.in
	thin.Clients, thin.Demand = start.ThinTree(b.in.Clients, b.in.Demand, most)
	if thin.Clients == b.in.Clients {
		return
	}
	var groupsNearest, groups space.Assignment
	thin.Assign(&groupsNearest, sites, b.threads)
	b.columnsPerSite /= 2 // the real columns are long, and most of the memory
	merged := New(&thin, b.metric, 1, b.threads)
	merged.columnsPerSite = b.columnsPerSite
	merged.Start(sites, &groupsNearest)
	for range warmRounds {
		merged.lagrangian(ctx, false)
		merged.Ascend(ctx)
		if ctx.Err() != nil {
			return
		}
	}

	b.in.Clients.Assign(&groups, thin.Clients.Points.Rows(nil, space.Count(nil, len(thin.Demand))), b.threads)
	for i, g := range groups.Owner {
		if weight := thin.Demand[g]; weight > 0 {
			margin := merged.multipliers[g]/weight - b.metric.Travel(groupsNearest.Square[g])
			b.multipliers[i] = b.demand[i] * max(0, b.metric.Travel(nearest.Square[i])+margin)
			b.scales[i] = max(b.multipliers[i], b.demand[i]*merged.scales[g]/weight)
		}
	}
	copy(b.fractions, merged.fractions)
	b.price = merged.price
	b.steps = warmSteps
}
