package space

// Groups lists the members of each group, in rising order.
type Groups struct{ members, starts []int32 }

// Fill sorts the items into count groups, reusing the memory of g.
func (g *Groups) Fill(groupOf []int32, count int) {
	g.members, g.starts = Resize(g.members, len(groupOf)), Resize(g.starts, count+2)
	clear(g.starts)
	for _, group := range groupOf {
		g.starts[group+2]++
	}
	for i := 2; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	for item, group := range groupOf {
		g.members[g.starts[group+1]] = int32(item)
		g.starts[group+1]++
	}
}

// Of returns the members of one group.
func (g *Groups) Of(group int) []int32 { return g.members[g.starts[group]:g.starts[group+1]] }
