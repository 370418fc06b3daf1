package capacity

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Clustering is a problem with a given number of free centres. A site of its
// plans is a centre's number.
type Clustering struct {
	Metric model.Metric
	Places *space.Tree // merges no places
	Clients
	Limits             // one of each a centre
	Existing []float64 // the first centres, which stay
	Split    bool
}

// Tuned on the S sets of Fränti and Virmajoki, and on even and clustered random points.
const (
	coarsePoints = 24  // for each centre, at least, in the search
	startCentres = 200 // in all starts together
)

const (
	leastCoarse = 1000
	levelRatio  = 8 // between the points of one level and the next
	mostStarts  = 16
	mostCarried = 5e4 // misplaced clients times centres, for a start that ignores the limits
)

// The first steps carry much load past many centres, a point at a time. From roughFrom
// centres they run on roughPoints for each, until one gains less than roughGain.
const roughFrom, roughPoints, roughGain = 200, 6, 0.02

// Solve runs Lloyd's iteration around the flow, from several starts on merged
// clients and then from the best on ever finer ones. Guess holds some centres
// that are good without the limits. The first allocation ignores the context.
func (c *Clustering) Solve(ctx context.Context, guess []float64, settings search.Settings, rng *rand.Rand) (centres []float64, plan *Plan) {
	count := len(c.Max)
	levels := []*level{c.realLevel(guess)}
	for points := max(leastCoarse, coarsePoints*count); 2*points < len(c.Load); points *= levelRatio {
		levels = slices.Insert(levels, len(levels)-1, levels[len(levels)-1].merged(guess, points))
	}
	var rough *level
	if count >= roughFrom && len(levels[0].Load) > 2*roughPoints*count {
		rough = levels[0].merged(guess, roughPoints*count)
	}
	starts := make([]*lloyd, min(max(2, search.Stretch(startCentres, settings.Epsilon)/count), search.Stretch(mostStarts, settings.Epsilon)))
	seed := rng.Uint64()
	parallel.For(settings.Threads, len(starts), func(_, n int) {
		rng := rand.New(rand.NewPCG(seed, uint64(n)))
		centres, prices := c.firstCentres(levels[0], guess, n, rng), []float64(nil)
		if rough != nil {
			first := rough.newLloyd(centres, nil, 1)
			first.descend(ctx, roughGain)
			centres, prices = first.centres, first.net.Price
		}
		starts[n] = levels[0].newLloyd(centres, prices, 1)
		starts[n].descend(ctx, settings.Epsilon/4)
		starts[n].release()
	})
	best := starts[0]
	for _, other := range starts[1:] {
		if other.steps > 0 && (best.steps == 0 || best.Gain(best.score, other.score) > 0) {
			best = other
		}
	}
	for n, level := range levels {
		settings.Report(float64(n+1)/float64(len(levels)+1), best.score.Paid)
		if n > 0 || len(levels) == 1 {
			best = level.newLloyd(best.centres, best.net.Price, settings.Threads)
			best.descend(ctx, settings.Epsilon/4*min(1, max(0.1, float64(len(level.Load))/1e5)))
		}
	}
	return best.finish(ctx, rng)
}

// firstCentres is the guess itself for the first start, if it has the right
// count, and else the centres of groups that about keep the limits.
func (c *Clustering) firstCentres(level *level, guess []float64, start int, rng *rand.Rand) []float64 {
	dim, count, existing := len(c.Places.Points), len(c.Max), len(c.Existing)
	var nearest space.Assignment
	level.places.Assign(&nearest, guess, 1)
	if len(guess) == count*dim {
		// Each misplaced client costs the flow a search that may cross all the centres.
		misplaced := c.misfit(sumBy(nearest.Owner, level.Load, count)) * float64(len(level.Load))
		if existing == len(guess) || start == 0 && misplaced*float64(count) <= mostCarried*transport.Sum(level.Load) {
			return slices.Clone(guess)
		}
	}
	usual := Limits{c.Min[count-1:], c.Max[count-1:]}
	masses, _ := usual.masses(level.Load, nearest.Owner, len(guess)/dim, count, count)
	centres := bisect(nil, level.places.Points, masses, count, rng)
	// Each existing centre takes the place of the nearest.
	for x := range slices.Chunk(c.Existing, dim) {
		at := 0
		for other := dim; other < len(centres); other += dim {
			if space.Square(x, centres[other:]) < space.Square(x, centres[at:]) {
				at = other
			}
		}
		centres = slices.Delete(centres, at, at+dim)
	}
	return append(slices.Clone(c.Existing), centres...)
}
