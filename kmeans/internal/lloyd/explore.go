package lloyd

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// MostCentres is the most centres in a plan.
const MostCentres = 64

// Plan is the best found for one number of centres.
type Plan struct {
	Centres []float64 // empty if none was found
	Service float64
}

// Task says where a search starts and how far it goes.
type Task struct {
	Centres   []float64
	Fixed     int     // how many of the first Centres must stay
	Low, High int     // the numbers of centres wanted, around the present one
	Price     float64 // what a centre costs, or is worth elsewhere
	Kicks     int
}

const mostSteps = 50

// Explore returns the present service cost and the best plan found for each
// number of centres, by that number. They are valid until the next call.
func (s *Search) Explore(ctx context.Context, task Task, rng *rand.Rand) (present float64, plans []Plan) {
	for count := range s.best {
		s.best[count] = Plan{s.best[count].Centres[:0], math.Inf(1)}
	}
	s.fixed, s.centres = task.Fixed, append(s.centres[:0], task.Centres...)
	count := s.count()
	s.setFloor()
	present = s.cost
	s.descend(math.Inf(1), mostSteps)
	for kick := 0; kick < task.Kicks && count > s.fixed && ctx.Err() == nil; kick++ {
		s.kick(count, rng)
	}
	for _, direction := range []int{+1, -1} {
		for next := count + direction; max(task.Low, s.fixed, 1) <= next && next <= task.High; next += direction {
			s.resume(next - direction)
			before := s.cost
			if direction > 0 {
				s.add(rng, 3)
			} else {
				s.remove(s.count(), rng, 0)
			}
			s.descend(math.Inf(1), mostSteps)
			// The first step is always taken: the price is only an estimate.
			if before-s.best[next].Service <= float64(direction)*task.Price || len(s.best[next].Centres) == 0 {
				break
			}
		}
	}
	return present, s.best[:]
}

// setFloor measures the plan and takes a fiftieth of the typical distance as the
// floor. A centre on top of a client can then still leave it.
func (s *Search) setFloor() {
	s.floor = 1
	s.measure()
	sum := 0.0
	for _, hit := range s.hits {
		sum += math.Sqrt(hit.Square())
	}
	s.floor = max(sum/float64(len(s.hits))/50, 1e-100)
}

func (s *Search) record() {
	if best := &s.best[s.count()]; s.cost < best.Service {
		best.Centres, best.Service = append(best.Centres[:0], s.centres...), s.cost
	}
}

// resume goes back to the best plan with that many centres.
func (s *Search) resume(count int) {
	s.centres = append(s.centres[:0], s.best[count].Centres...)
	s.measure()
}

// kick adds a centre where service is dear, removes one that is worth little,
// and lets the rest settle.
func (s *Search) kick(count int, rng *rand.Rand) {
	s.resume(count)
	goal := s.cost
	s.add(rng, 1)
	noise := 1.0
	// Half of the kicks let the new centre settle first, which makes the choice surer.
	if count < MostCentres && rng.Float64() < 0.5 {
		s.descend(math.Inf(1), 3)
		noise = 0.25
	}
	s.remove(count, rng, noise)
	s.descend(goal, mostSteps)
}

// add opens a centre on a client, drawn by its cost. Of several draws it takes
// the one that saves most at once. The hits stay those of the plan before.
func (s *Search) add(rng *rand.Rand, draws int) {
	s.unitCosts(s.costs, s.hits)
	chosen, most := 0, -1.0
	for range draws {
		i, left := 0, rng.Float64()*s.cost
		for ; i < len(s.costs)-1; i++ {
			if left -= s.costs[i] * s.clients.Weights[i]; left < 0 {
				break
			}
		}
		if draws == 1 {
			chosen = i
		} else if saving := s.saving(i); saving > most {
			chosen, most = i, saving
		}
	}
	s.centres = s.clients.Points.Append(s.centres, chosen)
}

// saving is what a centre on a client would save; costs holds the unit costs.
func (s *Search) saving(client int) float64 {
	s.Rows.Fill(s.pulls, s.clients.Points, 0, s.terms[client*s.width:])
	sum := 0.0
	for i, cost := range s.pulls {
		sum += s.clients.Weights[i] * (max(cost, s.costs[i]) - cost)
	}
	return sum
}

// remove closes the centre, among the first few, whose clients would miss it
// least. Noise blurs the ranking.
func (s *Search) remove(first int, rng *rand.Rand, noise float64) {
	s.losses = space.Resize(s.losses, s.count()+MostCentres)
	clear(s.losses)
	near, next := s.unitCosts(s.costs, s.hits), s.unitCosts(s.pulls, s.next)
	for i, hit := range s.hits {
		s.losses[hit.Centre()] += s.clients.Weights[i] * (next[i] - near[i])
	}
	chosen, least := s.fixed, math.Inf(1)
	for c := s.fixed; c < first; c++ {
		if loss := s.losses[c] * (1 + noise*rng.ExpFloat64()); loss < least {
			chosen, least = c, loss
		}
	}
	s.centres = slices.Delete(s.centres, chosen*s.dim, (chosen+1)*s.dim)
}
