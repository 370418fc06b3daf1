package cover

import "math"

// change is what a step does to a plan.
type change struct {
	lost int64 // weight
	cost float64
}

func (c change) plus(d change) change { return change{c.lost + d.lost, c.cost + d.cost} }

func (c change) below(d change) bool { return c.lost < d.lost || c.lost == d.lost && c.cost < d.cost }

// service is a client's two nearest sites in reach, as positions in the plan or -1, and their costs.
type service struct {
	first, second int32
	near, far     float64
}

// without is what a client loses if its first site closes.
func (p *polisher) without(row int32) change {
	if service := &p.services[row]; service.second >= 0 {
		return change{cost: service.far - service.near}
	}
	return change{p.weight[p.clients[row]], -p.services[row].near}
}

// set changes a client's service and keeps the costs of closing in step.
func (p *polisher) set(row int32, next service) {
	if first := p.services[row].first; first >= 0 {
		was := p.without(row)
		p.closing[first] = p.closing[first].plus(change{-was.lost, -was.cost})
	}
	p.services[row] = next
	if next.first >= 0 {
		p.closing[next.first] = p.closing[next.first].plus(p.without(row))
	}
}

func (p *polisher) join(site int32, c *column) {
	for n, row := range c.rows {
		cost := p.service(p.clients[row], c.squares[n])
		switch was := p.services[row]; {
		case was.first < 0 || cost < was.near:
			p.set(row, service{site, was.first, cost, was.near})
		case was.second < 0 || cost < was.far:
			p.set(row, service{was.first, site, was.near, cost})
		}
	}
}

func (p *polisher) replace(site, j int32, c *column) {
	p.find(p.sites[site:site+1], func(_ int, old *column) {
		for _, row := range old.rows {
			was := p.services[row]
			switch site {
			case was.first:
				p.set(row, service{first: was.second, second: -1, near: was.far})
			case was.second:
				p.set(row, service{first: was.first, second: -1, near: was.near})
			}
			if first := p.services[row].first; first >= 0 {
				p.restless[first] = true
			}
		}
	})
	p.open[p.sites[site]], p.open[j] = false, true
	p.sites[site], p.closing[site], p.restless[site] = j, change{}, true
	p.join(site, c)
}

// judge is one goroutine's memory for costing exchanges.
type judge struct {
	relief  []change // for each site, how much less it is missed once the candidate is open
	seen    []bool
	touched []int32
}

// exchange finds the best site to close for a candidate, after Resende and Werneck.
func (g *judge) exchange(p *polisher, j int32, c *column) (site int32, result change) {
	if g.relief == nil {
		g.relief, g.seen = make([]change, len(p.sites)), make([]bool, len(p.sites))
	}
	var opening change
	g.touched = append(g.touched[:0], p.weakest)
	g.seen[p.weakest] = true
	for n, row := range c.rows {
		client, now := p.clients[row], &p.services[row]
		cost := p.service(client, c.squares[n])
		if now.first < 0 {
			opening = opening.plus(change{-p.weight[client], cost})
			continue
		}
		if cost < now.near {
			opening.cost += cost - now.near
			cost = now.near
		}
		if !g.seen[now.first] {
			g.seen[now.first] = true
			g.touched = append(g.touched, now.first)
		}
		if relief := &g.relief[now.first]; now.second < 0 {
			*relief = relief.plus(change{-p.weight[client], cost})
		} else if cost < now.far {
			relief.cost += cost - now.far
		}
	}
	result = change{lost: math.MaxInt64}
	for _, other := range g.touched {
		total := opening.plus(p.closing[other]).plus(g.relief[other])
		total.cost += p.opening(p.sites[other], j)
		if !p.in.Fixed[p.sites[other]] && total.cost < math.Inf(1) && total.below(result) {
			site, result = other, total
		}
		g.relief[other], g.seen[other] = change{}, false
	}
	return site, result
}
