package areas

import (
	"math"
	"slices"
)

// weld gives the cells that meet at a corner the same bits for it, so that their
// common edges match exactly. The second sweep serves corners where four meet.
func (d *diagram) weld() {
	for range 2 {
		for i, pieces := range d.cells {
			for _, p := range pieces {
				before := p.corners[len(p.corners)-1].next
				for k := range p.corners {
					c := &p.corners[k]
					d.weldTo(&c.at, before, i)
					d.weldTo(&c.at, c.next, i)
					before = c.next
				}
			}
		}
	}
}

// weldTo lowers v to the least copy of it in the cell across an edge. Across a
// window's side lies the next piece of the same cell.
func (d *diagram) weldTo(v *vector, across int32, own int) {
	if across >= 0 {
		own = int(across)
	}
	for _, p := range d.cells[own] {
		for k := range p.corners {
			other := &p.corners[k].at
			if math.Abs(other.x-v.x) < sameCorner && math.Abs(other.y-v.y) < sameCorner &&
				math.Abs(other.z-v.z) < sameCorner && slices.Compare([]float64{other.x, other.y, other.z}, []float64{v.x, v.y, v.z}) < 0 {
				*v = *other
			}
		}
	}
}
