package matrix

import (
	"math"

	"github.com/paulmach/orb"
)

// Places are the points, or the sites.
type Places struct {
	Name  string      // for messages, such as `"id" of blocks.csv`
	Field string      // the key's name, by which a wide table's key column is known; may be empty
	Keys  []string    // one for each; they may repeat
	At    []orb.Point // nil, or NaN for one that has no place
}

// lonePoint is the place of a point at which there is no site.
const lonePoint = -1

// matchPlaces numbers the places at which there is a site. If square, the points are the last of the sites.
func (m *Matrix) matchPlaces(points, sites Places, square bool) {
	numbers := make(map[orb.Point]int32, len(sites.At))
	m.sitePlace = make([]int32, len(sites.Keys))
	for j := range m.sitePlace {
		m.sitePlace[j] = int32(j)
		if !sites.placed(j) {
			continue
		}
		if first, known := numbers[sites.At[j]]; known {
			m.sitePlace[j] = first
		} else {
			numbers[sites.At[j]] = int32(j)
		}
	}
	m.pointPlace = make([]int32, len(points.Keys))
	for i := range m.pointPlace {
		m.pointPlace[i] = lonePoint
		if square {
			m.pointPlace[i] = m.sitePlace[len(sites.Keys)-len(points.Keys)+i]
		} else if points.placed(i) {
			if number, known := numbers[points.At[i]]; known {
				m.pointPlace[i] = number
			}
		}
	}
	m.byPlace = group(m.pointPlace, len(m.sitePlace))
}

func (p Places) placed(i int) bool { return p.At != nil && !math.IsNaN(p.At[i][0]) }

// groups lists the points that have each number.
type groups struct{ starts, members []int32 }

// group leaves out the points whose number is negative.
func group(numbers []int32, count int) groups {
	g := groups{starts: make([]int32, count+2)}
	for _, number := range numbers {
		if number >= 0 {
			g.starts[number+2]++
		}
	}
	for i := 2; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	g.members = make([]int32, g.starts[count+1])
	for point, number := range numbers {
		if number >= 0 {
			g.members[g.starts[number+1]] = int32(point)
			g.starts[number+1]++
		}
	}
	g.starts = g.starts[:count+1]
	return g
}

func (g groups) len() int { return len(g.starts) - 1 }

func (g groups) of(number int32) []int32 { return g.members[g.starts[number]:g.starts[number+1]] }
