package capacity

import (
	"cmp"
	"math"
	"slices"
)

// crossing holds two plans for the same clients, cut into the components in
// which they differ. No client or site is in two, so each component can be
// taken from either plan: a search that loses overall still hands on its gains.
type crossing struct {
	*ledger
	plans      [2]*Plan
	parent     []int32 // a forest over the candidates and then the clients
	components []component
}

type component struct {
	root   int32
	change int // in the number of sites
	scores [2]Score
	gain   float64
}

func (x *crossing) find(v int32) int32 {
	for x.parent[v] != v {
		x.parent[v] = x.parent[x.parent[v]]
		v = x.parent[v]
	}
	return v
}

func (x *crossing) rootOf(part Part) int32 { return x.find(int32(len(x.Max)) + part.Client) }

func (l *ledger) cross(old, next *Plan) *crossing {
	x := &crossing{ledger: l, plans: [2]*Plan{old, next}, parent: make([]int32, len(l.Max)+len(l.Load))}
	for v := range x.parent {
		x.parent[v] = int32(v)
	}
	for _, plan := range x.plans {
		for _, part := range plan.Parts {
			if part.Site != Unserved {
				x.parent[x.rootOf(part)] = x.find(part.Site)
			}
		}
	}
	place := make([]int32, len(x.parent))
	at := func(root int32) *component {
		if place[root] == 0 {
			x.components = append(x.components, component{root: root})
			place[root] = int32(len(x.components))
		}
		return &x.components[place[root]-1]
	}
	loads := make([]float64, len(l.Max))
	for side, plan := range x.plans {
		for _, part := range plan.Parts {
			score := &at(x.rootOf(part)).scores[side]
			if score.Paid += part.Cost; part.Site == Unserved {
				score.Unserved += part.Share * l.Claim[part.Client]
			} else {
				loads[part.Site] += part.Share * l.Load[part.Client]
			}
		}
		for _, j := range plan.Sites {
			c := at(x.find(j))
			c.change += 2*side - 1
			c.scores[side].add(Score{Lacking: lack(loads[j], l.Min[j]), Paid: l.opening[j]})
			loads[j] = 0
		}
	}
	for n := range x.components {
		c := &x.components[n]
		c.gain = l.Gain(c.scores[0], c.scores[1])
	}
	return x
}

// best takes the components that gain most among those whose changes add up to
// between low and high. It returns nil if none do.
func (x *crossing) best(low, high int) *Plan {
	taken := make([]bool, len(x.parent))
	var uneven []component
	for _, c := range x.components {
		if c.change != 0 {
			uneven = append(uneven, c)
		} else {
			taken[c.root] = c.gain > 0
		}
	}
	if !chooseUneven(uneven, low, high, taken) {
		return nil
	}
	child := &Plan{Parts: make([]Part, 0, len(x.plans[0].Parts))}
	for side, plan := range x.plans {
		for n, j := range plan.Sites {
			if taken[x.find(j)] == (side == 1) {
				child.Sites = append(child.Sites, j)
				child.Prices = append(child.Prices, plan.Prices[n])
			}
		}
		for _, part := range plan.Parts {
			if taken[x.rootOf(part)] == (side == 1) {
				child.Parts = append(child.Parts, part)
			}
		}
	}
	slices.SortStableFunc(child.Parts, func(a, b Part) int { return cmp.Compare(a.Client, b.Client) })
	return x.score(child)
}

// mostDrift limits the running sum of changes in chooseUneven, and so its work.
const mostDrift = 256

// chooseUneven is a dynamic program over the net change.
func chooseUneven(components []component, low, high int, taken []bool) bool {
	drift := 0
	for _, c := range components {
		drift = min(mostDrift, drift+max(c.change, -c.change))
	}
	size := 2*drift + 1
	gains := slices.Repeat([]float64{math.Inf(-1)}, size)
	gains[drift] = 0
	used := make([]bool, size*len(components))
	for n, c := range components {
		before := slices.Clone(gains)
		for at := max(0, c.change); at < min(size, size+c.change); at++ {
			if gain := before[at-c.change] + c.gain; gain > gains[at] {
				gains[at], used[n*size+at] = gain, true
			}
		}
	}
	end := -1
	for at := max(0, drift+low); at <= min(size-1, drift+high); at++ {
		if !math.IsInf(gains[at], -1) && (end < 0 || gains[at] > gains[end]) {
			end = at
		}
	}
	if end < 0 {
		return false
	}
	for n := len(components) - 1; n >= 0; n-- {
		if used[n*size+end] {
			taken[components[n].root] = true
			end -= components[n].change
		}
	}
	return true
}
