package osm

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// mostNodes limits the nodes along all kept ways. It is several times the roads of a large country.
const mostNodes = 1 << 28

// unitsPerDegree is the precision of OpenStreetMap's own database.
const unitsPerDegree = 1e7

type node struct {
	id       int64
	lon, lat int32 // in 1/unitsPerDegree
}

// A batch is a stretch of a file, decoded and filtered.
type batch[Kind any] struct {
	nodes  []node
	marked []int64
	kinds  []Kind
	ends   []int // of each way's nodes in refs
	refs   []int64
	bounds orb.Bound
}

func (b *batch[Kind]) addNode(id int64, lon, lat float64) error {
	// Some tools write longitudes past 180 for places across the antimeridian.
	if !(math.Abs(lon) <= 360 && math.Abs(lat) <= 90) {
		return fmt.Errorf("node %d is at longitude %g, latitude %g, which is not on Earth", id, lon, lat)
	}
	if math.Abs(lon) > 180 {
		lon -= math.Copysign(360, lon)
	}
	b.nodes = append(b.nodes, node{id, int32(math.Round(lon * unitsPerDegree)), int32(math.Round(lat * unitsPerDegree))})
	return nil
}

// endWay makes a way of the refs added since the last one.
func (b *batch[Kind]) endWay(kind Kind) {
	b.kinds = append(b.kinds, kind)
	b.ends = append(b.ends, len(b.refs))
}

// A collector joins ways to their nodes, whichever come first.
type collector[Kind any] struct {
	Extract[Kind]
	index map[int64]int32 // of a node's id in Points

	held       []*batch[Kind] // nodes that may yet be needed
	hold       int            // how many more may be held
	overflowed bool
}

func newCollector[Kind any](hold int) *collector[Kind] {
	return &collector[Kind]{Extract: Extract[Kind]{Starts: []int32{0}}, index: map[int64]int32{}, hold: hold}
}

func (c *collector[Kind]) add(b *batch[Kind]) error {
	before := len(c.Nodes)
	if before+len(b.refs) > mostNodes || len(c.Kinds)+len(b.kinds) > mostNodes {
		return fmt.Errorf("its ways have over %d nodes; cut out the area that you need with: osmium extract", mostNodes)
	}
	for _, id := range b.refs {
		point, known := c.index[id]
		if !known {
			point = int32(len(c.index))
			c.index[id] = point
		}
		c.Nodes = append(c.Nodes, point)
	}
	if c.Bounds.IsZero() {
		c.Bounds = b.bounds
	} else if !b.bounds.IsZero() {
		c.Bounds = c.Bounds.Union(b.bounds)
	}
	c.Kinds = append(c.Kinds, b.kinds...)
	for _, end := range b.ends {
		c.Starts = append(c.Starts, int32(before+end))
	}

	c.hold -= len(b.nodes)
	if c.hold < 0 {
		c.overflowed = true
		c.held = nil
	} else {
		c.held = append(c.held, &batch[Kind]{nodes: b.nodes, marked: b.marked})
	}
	return nil
}

// placeHeld starts the points, once all ways are known.
func (c *collector[Kind]) placeHeld() {
	c.Points = make([]orb.Point, len(c.index))
	for i := range c.Points {
		c.Points[i] = orb.Point{math.NaN(), math.NaN()}
	}
	for _, b := range c.held {
		_ = c.place(b)
	}
	c.held = nil
}

// place never fails; it has the shape that scan wants.
func (c *collector[Kind]) place(b *batch[Kind]) error {
	for _, n := range b.nodes {
		if point, needed := c.index[n.id]; needed {
			c.Points[point] = orb.Point{float64(n.lon) / unitsPerDegree, float64(n.lat) / unitsPerDegree}
		}
	}
	for _, id := range b.marked {
		if point, needed := c.index[id]; needed {
			c.Marked = append(c.Marked, point)
		}
	}
	return nil
}

func (c *collector[Kind]) finish() *Extract[Kind] {
	extract := c.Extract // a copy, so that the index can be freed
	for _, p := range extract.Points {
		if math.IsNaN(p[0]) {
			extract.Missing++
		}
	}
	return &extract
}
