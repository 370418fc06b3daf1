package network

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/geokm/geokm/facility/internal/parallel"
)

// A touch is a line's end that lies on or near a line which does not have it as a vertex.
type touch struct {
	hit
	end int32 // an index into Points
}

// JoinEnds joins each end of a line to every line that passes within a
// tolerance of it. Lines that merely cross stay apart, as a bridge would.
func (l *Lines) JoinEnds(ctx context.Context, tolerance float64, threads int, progress func(done float64)) error {
	touches := l.findTouches(ctx, tolerance, threads, progress)
	if len(touches) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	slices.SortFunc(touches, func(a, b touch) int {
		return cmp.Or(cmp.Compare(a.segment, b.segment), cmp.Compare(a.fraction, b.fraction), cmp.Compare(a.end, b.end))
	})

	// Each touched line gains a vertex, and a short two-way line leads to it, so that no road is bent.
	old := *l
	l.Path, l.Ends, l.Kinds = make([]int32, 0, len(old.Path)+3*len(touches)), nil, nil
	type joint struct {
		ends  [2]int32
		speed float32
	}
	var joints []joint
	var vertices []int32
	for line, kind := range old.Kinds {
		vertices = vertices[:0]
		for position, last := old.span(line); position <= last; position++ {
			vertex, fraction := old.Path[position], 0.0
			vertices = append(vertices, vertex)
			for ; len(touches) > 0 && touches[0].segment == position; touches = touches[1:] {
				t := touches[0]
				switch {
				case t.fraction == 1:
					vertex = old.Path[position+1]
				case t.fraction > fraction:
					vertex = l.AddPoint(l.between(old.At(position), old.At(position+1), t.fraction))
					vertices = append(vertices, vertex)
				}
				fraction = t.fraction
				joints = append(joints, joint{[2]int32{t.end, vertex}, max(kind.Forward, kind.Backward)})
			}
		}
		l.Add(vertices, kind)
	}
	for _, j := range joints {
		l.Add(j.ends[:], Kind{Forward: j.speed, Backward: j.speed, Rank: Path, NoStop: true})
	}
	return nil
}

func (l *Lines) findTouches(ctx context.Context, tolerance float64, threads int, progress func(done float64)) []touch {
	isEnd := make([]bool, len(l.Points))
	for line, kind := range l.Kinds {
		if first, last := l.span(line); kind.Open() {
			isEnd[l.Path[first]], isEnd[l.Path[last]] = true, true
		}
	}
	segments := newIndex(l, l.segments(Kind.Open))

	var all []touch
	var lock sync.Mutex
	const pointsAReport = 1 << 17
	for first := 0; first < len(l.Points); first += pointsAReport {
		progress(float64(first) / float64(len(l.Points)))
		parallel.Blocks(min(pointsAReport, len(l.Points)-first), threads, func(from, to int) {
			var touches []touch
			for end := int32(first + from); int(end) < first+to && ctx.Err() == nil; end++ {
				if isEnd[end] {
					touches = l.appendTouches(touches, segments, end, tolerance)
				}
			}
			lock.Lock()
			defer lock.Unlock()
			all = append(all, touches...)
		})
	}
	return all
}

// mostTouches limits the lines that one end is joined to, so that a heap of lines in one spot takes no quadratic memory.
const mostTouches = 16

// appendTouches adds the nearest touch on each line.
func (l *Lines) appendTouches(touches []touch, segments *index, end int32, tolerance float64) []touch {
	start := len(touches)
	segments.search(l.Points[end], tolerance, func(h hit) float64 {
		if l.Path[h.segment] == end || l.Path[h.segment+1] == end {
			return tolerance
		}
		line := l.lineOf(h.segment)
		if l.leadsTo(line, h.segment, end, 2*tolerance) {
			return tolerance
		}
		switch same := slices.IndexFunc(touches[start:], func(t touch) bool { return l.lineOf(t.segment) == line }); {
		case same >= 0 && h.distance < touches[start+same].distance:
			touches[start+same].hit = h
		case same < 0 && len(touches)-start < mostTouches:
			touches = append(touches, touch{h, end})
		case same < 0:
			return 0
		}
		return tolerance
	})
	return touches
}

func (l *Lines) lineOf(position int32) int {
	line, _ := slices.BinarySearch(l.Ends, position+1)
	return line
}

// leadsTo reports whether a segment's own line comes to a point within a distance of it.
func (l *Lines) leadsTo(line int, segment, point int32, distance float64) bool {
	first, last := l.span(line)
	for position, left := segment, distance; position > first && left >= 0; position-- {
		if left -= l.length(position-1, position); left >= 0 && l.Path[position-1] == point {
			return true
		}
	}
	for position, left := segment+1, distance; position < last && left >= 0; position++ {
		if left -= l.length(position, position+1); left >= 0 && l.Path[position+1] == point {
			return true
		}
	}
	return false
}
