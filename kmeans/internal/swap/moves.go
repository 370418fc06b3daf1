package swap

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
)

// move closes a slot, opens a candidate, or both; the other is vacant.
type move struct {
	slot      int
	candidate int32
	profit    int64
}

var noMove = move{vacant, vacant, math.MinInt64}

// closable reports whether a slot holds a site that may close now.
func (s *Search) closable(slot, locked int) bool {
	return slot >= s.fixed && slot != locked && s.sites[slot] != vacant
}

// refund is what closing a slot saves before its clients go elsewhere.
func (s *Search) refund(slot int) int64 { return s.nearSum[slot] + int64(s.Opening[s.sites[slot]]) }

func (s *Search) bestSwap(locked int) move {
	best, net := noMove, int32(0)
	for slot := range s.sites {
		if s.closable(slot, locked) {
			value := kernel.Best(s.gain, s.lossOf(slot))
			if profit := int64(value) + s.refund(slot); profit > best.profit {
				best.slot, best.profit, net = slot, profit, value
			}
		}
	}
	if best.slot != vacant {
		best.candidate = int32(kernel.Find(s.gain, s.lossOf(best.slot), net))
	}
	return s.ifAllowed(best)
}

// bestSwapFor is the best swap that opens the given candidate.
func (s *Search) bestSwapFor(j int32) move {
	best := noMove
	for slot := range s.sites {
		if s.closable(slot, vacant) {
			if profit := int64(s.gain[j]-s.lossOf(slot)[j]) + s.refund(slot); profit > best.profit {
				best = move{slot, j, profit}
			}
		}
	}
	return s.ifAllowed(best)
}

func (s *Search) bestOpening() move {
	if s.count == MostSites {
		return noMove
	}
	gain := kernel.Best(s.gain, s.noLoss)
	return s.ifAllowed(move{vacant, int32(kernel.Find(s.gain, s.noLoss, gain)), int64(gain)})
}

func (s *Search) bestClosing(locked int) move {
	best := noMove
	for slot := range s.sites {
		if s.count > 1 && s.closable(slot, locked) {
			if profit := s.refund(slot) - s.nextSum[slot]; profit > best.profit {
				best = move{slot, vacant, profit}
			}
		}
	}
	return best
}

// ifAllowed turns down a move that opens a barred candidate.
func (s *Search) ifAllowed(m move) move {
	if m.candidate == vacant || int(m.candidate) >= s.candidates || slices.Contains(s.sites, m.candidate) {
		return noMove
	}
	return m
}

// apply makes a move and returns the slot that it filled, if any.
func (s *Search) apply(m move) (slot int) {
	slot = vacant
	if m.slot != vacant {
		s.close(m.slot)
	}
	if m.candidate != vacant {
		slot = s.open(m.candidate)
	}
	s.settle()
	return slot
}
