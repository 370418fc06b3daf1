package paper

import "math"

// maxDelta is the most centres in a swap.
const maxDelta = 8

// A key is one swapped centre as a region sees it. It names a candidate: an
// open one closes, and a closed one opens and stands for all that round to the
// same grid cell. So it holds the paper's coordinates, weight and boolean.
type key uint16

const (
	// farKey is outside the region and too far to matter. Lists leave it out.
	farKey key = iota
	// A hidden centre is inside the region and matters to no client outside.
	hiddenOpening
	hiddenClosing
	firstCandidate

	maxCandidates = math.MaxUint16 - int(firstCandidate)
)

func keyOf(candidate int32) key { return key(candidate) + firstCandidate }

func (k key) candidate() int32 { return int32(k - firstCandidate) }

// A list holds keys in falling order, padded with farKey, so equal lists compare equal.
type list [maxDelta]key

func (l list) with(k key) list {
	for i := 0; k != farKey; i++ {
		if k > l[i] {
			k, l[i] = l[i], k
		}
	}
	return l
}

func (l list) join(other list) list {
	for i := 0; i < maxDelta && other[i] != farKey; i++ {
		l = l.with(other[i])
	}
	return l
}

// rounded replaces each key.
func (l list) rounded(round func(key) key) (result list) {
	for i := 0; i < maxDelta && l[i] != farKey; i++ {
		result = result.with(round(l[i]))
	}
	return result
}

func (l list) candidates() []int32 { return l.appendCandidates(nil) }

func (l list) appendCandidates(swap []int32) []int32 {
	for i := 0; i < maxDelta && l[i] != farKey; i++ {
		swap = append(swap, l[i].candidate())
	}
	return swap
}

// A shape counts the openings and closings of a list.
type shape struct{ opens, closes int }

// shapes numbers the shapes that can grow into an allowed swap. The empty shape is 0.
type shapes struct {
	all   []shape
	whole []bool  // the shape is itself an allowed swap
	sum   [][]int // the number of two shapes together, or -1

	opening, closing int // the numbers of the shapes of one centre, or -1
	mostCloses       int
}

// newShapes allows the swaps of up to delta centres that change the number of sites by least to most.
func newShapes(delta, least, most int) *shapes {
	s := &shapes{}
	number := map[shape]int{}
	for opens := 0; opens <= delta; opens++ {
		for closes := 0; opens+closes <= delta; closes++ {
			net := opens - closes
			if missing := max(0, least-net, net-most); opens+closes+missing <= delta {
				number[shape{opens, closes}] = len(s.all) + 1
				s.all, s.whole = append(s.all, shape{opens, closes}), append(s.whole, missing == 0)
				s.mostCloses = max(s.mostCloses, closes)
			}
		}
	}
	s.opening, s.closing = number[shape{opens: 1}]-1, number[shape{closes: 1}]-1
	for _, a := range s.all {
		var sums []int
		for _, b := range s.all {
			sums = append(sums, number[shape{a.opens + b.opens, a.closes + b.closes}]-1)
		}
		s.sum = append(s.sum, sums)
	}
	return s
}

// A place says where in a listSet a list is.
type place struct{ shape, index int32 }

// A listSet holds distinct lists, by shape.
type listSet struct {
	byShape [][]list
	places  map[list]place
}

func (t *table) newListSet(room int) listSet {
	return listSet{make([][]list, len(t.shapes.all)), make(map[list]place, room)}
}

// add finds a list in a set, and puts it there if it is new.
func (t *table) add(set listSet, l list) place {
	at, ok := set.places[l]
	if !ok {
		s := t.shapeOf(l)
		at = place{int32(s), int32(len(set.byShape[s]))}
		set.byShape[s], set.places[l] = append(set.byShape[s], l), at
	}
	return at
}

func (t *table) closes(k key) bool {
	return k == hiddenClosing || k >= firstCandidate && t.plan.open[k.candidate()]
}

// shapeOf returns the number of a list's shape, or -1 if no swap holds such a list.
func (t *table) shapeOf(l list) int {
	s := 0
	for i := 0; i < maxDelta && l[i] != farKey; i++ {
		one := t.shapes.opening
		if t.closes(l[i]) {
			one = t.shapes.closing
		}
		if s < 0 || one < 0 {
			return -1
		}
		s = t.shapes.sum[s][one]
	}
	return s
}
