package graph

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// A shortcut stands for the path between two neighbours through a node that is taken out.
type shortcut struct {
	from int32
	link
}

// findShortcuts returns those that the chosen nodes need, and how many links it looked at.
func findShortcuts(ctx context.Context, links *Lists[link], chosen []bool, threads int) ([][]shortcut, int, error) {
	const blockSize = 256 // small, as the last rounds have few nodes and much work
	blocks := make([][]shortcut, (len(chosen)+blockSize-1)/blockSize)
	var next, work atomic.Int64
	var workers sync.WaitGroup
	for range min(max(threads, 1), mostSearchers, len(blocks)) {
		workers.Go(func() {
			w := &witness{links: links, chosen: chosen, costs: filled(len(chosen), uint32(unseen))}
			for block := int(next.Add(1)) - 1; block < len(blocks) && ctx.Err() == nil; block = int(next.Add(1)) - 1 {
				w.found = w.found[:0]
				for node := block * blockSize; node < min((block+1)*blockSize, len(chosen)); node++ {
					if chosen[node] {
						w.bypass(int32(node))
					}
				}
				blocks[block] = slices.Clone(w.found)
			}
			work.Add(int64(w.work))
		})
	}
	workers.Wait()
	return blocks, int(work.Load()), ctx.Err()
}

// mostSearchers limits the memory of a round: each has a cost for every node.
const mostSearchers = 8

// A witness looks for a path that makes a shortcut needless. Missing one costs a shortcut, never a wrong result.
//
// Its costs are doubled, and odd if the path uses an earlier node of the same
// round. Such a path counts only if it is strictly cheaper; else two nodes
// could each be taken out in reliance on the other.
type witness struct {
	links   *Lists[link]
	chosen  []bool
	costs   []uint32
	touched []int32
	queue   queue
	needed  []uint32 // the cost of the shortcut from each neighbour to each, or None
	found   []shortcut
	work    int
}

const unseen = 2*None + 1

// mostSettled ends a search for witnesses. Tuned on Porto and on a street grid.
const mostSettled = 40

func (w *witness) bypass(node int32) {
	links := w.links.Of(node)
	n := len(links)
	if n < 2 {
		return
	}
	w.needed = slices.Grow(w.needed[:0], n*n)[:n*n]
	for i, from := range links {
		row := w.needed[i*n : (i+1)*n]
		for j, to := range links {
			row[j] = min(from.in+to.out, None)
		}
		row[i] = None
		if n > 2 { // one shortcut in place of two links is a gain in any case
			w.search(from.to, node, row)
		}
	}
	for i, from := range links {
		for j, to := range links[:i] {
			if out, in := w.needed[i*n+j], w.needed[j*n+i]; min(out, in) < None {
				w.found = append(w.found, shortcut{from.to, link{to.to, out, in}})
			}
		}
	}
}

// search sets needed to None for each neighbour of node that start reaches as cheaply without it.
func (w *witness) search(start, node int32, needed []uint32) {
	neighbours := w.links.Of(node)
	w.costs[node] = 0 // so that no path enters it
	w.costs[start] = 0
	w.touched = append(w.touched[:0], node, start)
	w.queue = append(w.queue[:0], newLabel(0, start))
	for settled := 0; ; settled++ {
		limit, open := uint32(0), false
		for j, to := range neighbours {
			switch {
			case needed[j] == None:
			case w.costs[to.to] <= 2*needed[j]:
				needed[j] = None
			default:
				limit, open = max(limit, needed[j]), true
			}
		}
		if !open || settled == mostSettled || len(w.queue) == 0 || w.queue[0].Cost() > limit {
			break
		}
		w.settleNext(node, limit)
	}
	for _, touched := range w.touched {
		w.costs[touched] = unseen
	}
}

func (w *witness) settleNext(bypassed int32, limit uint32) {
	cost, node := w.queue.pop()
	if cost > w.costs[node]/2 {
		return
	}
	odd := w.costs[node] & 1
	if w.chosen[node] && node < bypassed {
		odd = 1
	}
	links := w.links.Of(node)
	w.work += len(links)
	for _, l := range links {
		next := cost + l.out
		if next > limit || 2*next+odd >= w.costs[l.to] {
			continue
		}
		w.costs[l.to] = 2*next + odd
		w.touched = append(w.touched, l.to)
		w.queue.push(next, l.to)
	}
}
