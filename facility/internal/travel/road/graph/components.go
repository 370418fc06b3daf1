package graph

// StrongComponents numbers the nodes so that two have the same number if each
// has a route to the other. It is Tarjan's algorithm, with a stack of its own.
func StrongComponents(next *Lists[int32]) (component []int32) {
	n := next.Len()
	component = filled(n, int32(-1))
	entered := make([]int32, n) // the order of first visits, from 1
	type frame struct{ node, low, done int32 }
	var path []frame
	var open []int32 // visited, and in no component yet
	var visits int32
	enter := func(node int32) {
		visits++
		entered[node] = visits
		path = append(path, frame{node: node, low: visits})
		open = append(open, node)
	}

	for root := range int32(n) {
		if entered[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if neighbours := next.Of(top.node); int(top.done) < len(neighbours) {
				to := neighbours[top.done]
				top.done++
				if entered[to] == 0 {
					enter(to)
				} else if component[to] < 0 {
					top.low = min(top.low, entered[to])
				}
				continue
			}
			left := *top
			path = path[:len(path)-1]
			if left.low < entered[left.node] {
				parent := &path[len(path)-1]
				parent.low = min(parent.low, left.low)
				continue
			}
			for component[left.node] < 0 {
				component[open[len(open)-1]] = left.node
				open = open[:len(open)-1]
			}
		}
	}
	return component
}

// Sets is a union-find structure on the numbers from 0.
type Sets []int32

// NewSets puts each number in a set of its own.
func NewSets(n int) Sets {
	sets := make(Sets, n)
	for i := range sets {
		sets[i] = int32(i)
	}
	return sets
}

// Find returns the least number in the set of i.
func (s Sets) Find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join merges the sets of i and j.
func (s Sets) Join(i, j int32) {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
}
