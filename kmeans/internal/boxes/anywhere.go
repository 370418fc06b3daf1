package boxes

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// hopeless is the tolerance, as a multiple of the ceiling, at which a descent that
// rounding keeps from closing gives up. The tolerance doubles as the work mounts.
const hopeless = 1024

// searchSpace brings every place in a box below the ceiling.
func (d *descent) searchSpace(box bounds) {
	if d.ctx.Err() != nil || d.onBall && d.missesBall(&box) {
		return
	}
	clients, folded := d.enter(&box)
	defer d.leave()
	top := d.estimate(clients, &folded)
	// Once the excess is larger than the doubt, the top of the peak is near.
	if excess := top.surplus - (d.ceiling - d.tolerance); top.limit > d.ceiling && excess > top.limit-top.surplus {
		clients, folded = d.repair(top.place, excess)
		top = d.estimate(clients, &folded)
	}
	if top.limit <= d.ceiling {
		return
	}
	parts, axis, ok := box.halves()
	if !ok || !(d.tolerance < hopeless*d.ceiling) {
		d.found.Ceiling = max(d.found.Ceiling, top.limit)
		return
	}
	uphill := top.corner >> axis & 1
	d.searchSpace(parts[uphill])
	d.searchSpace(parts[1-uphill])
}

// summit is what is known of the greatest surplus in a box.
type summit struct {
	limit   float64
	corner  int // where the limit is greatest
	surplus float64
	place   [MostDims]float64 // with that surplus
}

func (d *descent) estimate(clients *list, folded *quadratic) summit {
	box := d.box()
	if clients.size == 0 && folded.demand > 0 { // the best place is the one nearest to the clients' mean
		offset, place := folded.top(box, [MostDims]float64{}), box.centre
		for a := range place {
			place[a] += offset[a]
		}
		surplus := folded.at(offset)
		return summit{limit: surplus, surplus: surplus, place: place}
	}
	limits := d.limits(clients, folded)
	top := summit{corner: highest(&limits), surplus: limits[corners], place: box.centre}
	top.limit = limits[top.corner]
	if d.onBall && top.limit > d.ceiling && clients.size > 0 {
		d.keepToBall(&top, &limits, clients)
	}
	return top
}

func (d *descent) missesBall(box *bounds) bool {
	nearest, farthest := 0.0, 0.0
	for a := range box.low {
		near, far := max(0, box.low[a], -box.high[a]), max(-box.low[a], box.high[a])
		nearest += near * near
		farthest += far * far
	}
	return nearest > d.outer*d.outer || farthest < d.inner*d.inner
}

// floorSamples is how many clients are asked how far the ball is from the origin near a box.
const floorSamples = 16

// floor is a distance from the origin that no part of the ball in the present box is under.
func (d *descent) floor(clients *list) float64 {
	box, floor := d.box(), d.inner
	for i := 0; i < clients.size; i += 1 + clients.size/floorSamples {
		x := []float64{clients.column(0)[i], clients.column(1)[i], clients.column(2)[i]}
		chord := math.Sqrt(space.Square(x, box.centre[:])) + space.Norm(box.half[:])
		angle := math.Pi / 2 * chord / d.inner
		floor = max(floor, space.Norm(x)*(1-flattening*angle))
	}
	return floor
}

// keepToBall discounts the places under the floor, where a site would be nearer to
// its clients than any on the surface. It adds a multiple of |place|² - floor², which
// is convex and is not negative on the ball. The multiple cancels the pull inward.
func (d *descent) keepToBall(top *summit, limits *[corners + 1]float64, clients *list) {
	box, floor := d.box(), d.floor(clients)
	var heights [corners]float64
	pull := 0.0
	for corner := range heights {
		heights[corner] = -floor * floor
		for a, half := range box.half {
			x := box.centre[a] + side(corner, a)*half
			heights[corner] += x * x
			if half > 0 {
				pull -= limits[corner] * side(corner, a) / half * box.centre[a] / corners
			}
		}
	}
	if slices.Max(heights[:]) < 0 {
		top.limit = 0
		return
	}
	rate := max(0, pull) / (2 * floor * floor)
	for corner, height := range heights {
		limits[corner] += rate * height
	}
	if corner := highest(limits); limits[corner] < top.limit {
		top.corner, top.limit = corner, limits[corner]
	}
	if top.limit > d.ceiling && space.Norm(box.centre[:]) < floor { // only a place on the ball calls for a repair
		space.Rescale(top.place[:], floor)
		top.surplus = d.surplus(clients, top.place)
	}
}
