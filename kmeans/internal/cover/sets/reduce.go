package sets

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// family answers which of some rising lists hold all of another's items.
type family struct {
	lists, holders *Lists // holders is the transpose
	// Each list is also stored as the words of a bit set that are not 0. Near
	// places have near numbers, so there are far fewer words than items.
	words   Lists
	masks   []uint64
	summary []uint64 // a hash of each list's items; a superset has all its bits
	probe   []uint64 // the bit set of the list in question
}

func newFamily(lists, holders *Lists) *family {
	f := &family{lists: lists, holders: holders, summary: make([]uint64, lists.Len()), probe: make([]uint64, holders.Len()/64+1)}
	for n := range int32(lists.Len()) {
		last := int32(-1)
		for _, item := range lists.Of(n) {
			if item>>6 != last {
				last = item >> 6
				f.words.items = append(f.words.items, last)
				f.masks = append(f.masks, 0)
			}
			f.masks[len(f.masks)-1] |= 1 << (item & 63)
			f.summary[n] |= 1 << (uint32(item>>2) * 0x9e3779b1 >> 26)
		}
		f.words.ends = append(f.words.ends, int32(len(f.masks)))
	}
	return f
}

func (f *family) bitSet(n int32) (words []int32, masks []uint64) {
	words = f.words.Of(n)
	return words, f.masks[int(f.words.ends[n])-len(words):][:len(words)]
}

// supersets visits the other lists that hold all of list n and are not gone, until visit returns false.
func (f *family) supersets(n int32, gone []bool, visit func(superset int32) bool) {
	list := f.lists.Of(n)
	if len(list) == 0 {
		return
	}
	contenders := f.holders.Of(list[0])
	for at := len(list) - 1; at > 0; at -= 1 + len(list)/8 {
		if others := f.holders.Of(list[at]); len(others) < len(contenders) {
			contenders = others
		}
	}
	words, masks := f.bitSet(n)
	for at, word := range words {
		f.probe[word] = masks[at]
	}
	for _, other := range contenders {
		if f.summary[n]&^f.summary[other] == 0 && !gone[other] && other != n && f.holdsProbe(other, len(list)) && !visit(other) {
			break
		}
	}
	for _, word := range words {
		f.probe[word] = 0
	}
}

func (f *family) holdsProbe(n int32, size int) bool {
	spare := len(f.lists.Of(n)) - size
	words, masks := f.bitSet(n)
	for at := 0; at < len(words) && spare >= 0; at++ {
		spare -= bits.OnesCount64(masks[at] &^ f.probe[words[at]])
	}
	return spare >= 0
}

// bySize orders the lists from the shortest.
func (l *Lists) bySize() []int32 {
	var sizes Lists
	longest := 0
	sizes.ends, sizes.items = space.Count(nil, l.Len()+1)[1:], make([]int32, l.Len())
	for n := range sizes.items {
		size := len(l.Of(int32(n)))
		sizes.items[n] = int32(size)
		longest = max(longest, size)
	}
	return sizes.Transpose(longest + 1).items
}

// dominatedColumns marks each column whose rows another covers at no more cost.
func (s *System) dominatedColumns(ctx context.Context, rows *Lists) []bool {
	gone, f := make([]bool, len(s.Cost)), newFamily(&s.Columns, rows)
	for n, j := range slices.Backward(s.Columns.bySize()) {
		if n%1024 == 0 && ctx.Err() != nil {
			break
		}
		f.supersets(j, gone, func(other int32) bool {
			gone[j] = s.Cost[other] <= s.Cost[j]
			return !gone[j]
		})
	}
	return gone
}

// impliedRows marks each row that is covered whenever some other is.
func (s *System) impliedRows(ctx context.Context, rows *Lists) []bool {
	gone, f := make([]bool, rows.Len()), newFamily(rows, &s.Columns)
	for n, i := range rows.bySize() {
		if n%1024 == 0 && ctx.Err() != nil {
			break
		}
		if !gone[i] {
			f.supersets(i, gone, func(other int32) bool {
				gone[other] = true
				return true
			})
		}
	}
	return gone
}

// leastShrink is the share of the pairs that a round of reductions must remove to earn another.
const leastShrink = 0.01

// reduce returns columns that some cheapest cover holds, and the problem that they leave.
func reduce(ctx context.Context, s *System) (forced []int32, rest *part) {
	rest = whole(s)
	for ctx.Err() == nil {
		before := rest.Columns.Size()
		rows := rest.Columns.Transpose(len(rest.Weight))
		rest = rest.without(rest.dominatedColumns(ctx, &rows), nil)

		rows = rest.Columns.Transpose(len(rest.Weight))
		rowGone, needed := rest.impliedRows(ctx, &rows), make([]bool, len(rest.Cost))
		for i := range int32(rows.Len()) {
			if only := rows.Of(i); len(only) == 1 && !needed[only[0]] {
				needed[only[0]] = true
				forced = append(forced, rest.columns[only[0]])
				for _, covered := range rest.Columns.Of(only[0]) {
					rowGone[covered] = true
				}
			}
		}
		rest = rest.without(nil, rowGone)
		if float64(rest.Columns.Size()) >= (1-leastShrink)*float64(before) {
			break
		}
	}
	return forced, rest
}

// components splits a problem into those that share no row, the largest first.
func (p *part) components() []*part {
	root := space.Count(nil, len(p.Weight))
	find := func(i int32) int32 {
		for root[i] != i {
			root[i] = root[root[i]]
			i = root[i]
		}
		return i
	}
	for j := range p.columnCount() {
		column := p.Columns.Of(j)
		for _, i := range column {
			root[find(i)] = find(column[0])
		}
	}
	var parts []*part
	partOf, number := make([]*part, len(root)), make([]int32, len(root))
	for i := range int32(len(root)) {
		if partOf[find(i)] == nil {
			partOf[find(i)] = &part{}
			parts = append(parts, partOf[find(i)])
		}
		own := partOf[find(i)]
		number[i] = int32(len(own.rows))
		own.rows = append(own.rows, p.rows[i])
		own.Weight = append(own.Weight, p.Weight[i])
	}
	var column []int32
	for j := range p.columnCount() {
		if column = space.Gather(column, number, p.Columns.Of(j)); len(column) > 0 {
			own := partOf[find(p.Columns.Of(j)[0])]
			own.Columns.Add(column)
			own.columns = append(own.columns, p.columns[j])
			own.Cost = append(own.Cost, p.Cost[j])
		}
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(b.Columns.Size(), a.Columns.Size()) })
	return parts
}
