package capacity

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// offerer lists free centres for the clients. It descends their tree and drops
// the centres that are of no use, prices included, anywhere in a node's box.
type offerer struct {
	*level
	list     *transport.Shortlist
	centres  []float64
	ceilings []float64 // for each node, the greatest for a unit of weight
}

// offeredAJob is the most clients in a unit of parallel work.
const offeredAJob = 4096

// offer is the network's lister.
func (s *lloyd) offer(list *transport.Shortlist, centres []float64) {
	o := offerer{level: s.level, list: list, centres: centres}
	if list.Complete {
		ceilings := make([]float64, len(s.Load))
		for i, weight := range s.Weight {
			if ceilings[i] = math.Inf(-1); weight > 0 && i%list.Stride == 0 {
				ceilings[i] = list.Ceiling(i) / weight
			}
		}
		o.ceilings = s.places.Fold(nil, ceilings, func(a, b float64) float64 { return max(a, b) })
	}
	type job struct {
		node int32
		ids  []int32
	}
	var jobs []job
	var divide func(at int32, ids []int32)
	divide = func(at int32, ids []int32) {
		if node := s.places.Nodes[at]; node.Right != 0 && node.Hi-node.Lo > offeredAJob {
			ids = o.useful(nil, at, ids)
			divide(at+1, ids)
			divide(node.Right, ids)
			return
		}
		jobs = append(jobs, job{at, ids})
	}
	divide(0, space.Count(nil, len(s.Max)))
	parallel.For(s.threads, len(jobs), func(_, n int) { o.descend(make([]int32, 0, 1024), jobs[n].node, jobs[n].ids) })
}

// descend uses the spare capacity of stack as scratch.
func (o *offerer) descend(stack []int32, at int32, ids []int32) {
	ids = o.useful(stack, at, ids)
	node, dim := o.places.Nodes[at], len(o.places.Points)
	if node.Right != 0 {
		o.descend(ids[len(ids):], at+1, ids)
		o.descend(ids[len(ids):], node.Right, ids)
		return
	}
	stride := o.list.Stride
	for i := (int(node.Lo) + stride - 1) / stride * stride; i < int(node.Hi); i += stride {
		for _, site := range ids {
			square := o.places.Points.Square(i, o.centres[int(site)*dim:])
			o.list.Offer(i, site, o.Weight[i]*o.problem.Metric.Travel(square))
		}
	}
}

// useful appends the centres that may matter in a node. A first list takes those
// that can be among the best few for a client of middling load.
func (o *offerer) useful(kept []int32, at int32, ids []int32) []int32 {
	box, dim, metric := o.places.Box(at), len(o.places.Points), &o.problem.Metric
	lightest, heaviest := o.lightest[at], o.heaviest[at]
	var ceiling float64
	if o.list.Complete {
		ceiling = o.ceilings[at]
		ceiling += 1e-12 * math.Abs(ceiling)
	} else {
		lightest = math.Sqrt(lightest) * math.Sqrt(heaviest)
		heaviest = lightest
		ceiling = o.fewBest(box, ids, lightest)
	}
	for _, site := range ids {
		price := o.list.Price[site]
		if metric.Travel(box.Square(o.centres[int(site)*dim:][:dim]))+min(lightest*price, heaviest*price) <= ceiling {
			kept = append(kept, site)
		}
	}
	return kept
}

// fewBest is a priced cost within which every place in a box has three centres.
func (o *offerer) fewBest(box space.Box, ids []int32, ratio float64) float64 {
	dim := len(box) / 2
	best := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for _, site := range ids {
		square := 0.0
		for a, x := range o.centres[int(site)*dim:][:dim] {
			d := max(x-box[2*a], box[2*a+1]-x)
			square += d * d
		}
		cost := o.problem.Metric.Travel(square) + ratio*o.list.Price[site]
		for n := 0; n < len(best); n++ {
			if cost < best[n] {
				best[n], cost = cost, best[n]
			}
		}
	}
	return best[len(best)-1]
}
