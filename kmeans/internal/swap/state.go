// Package swap searches one region's cost matrix for its best plan at each
// number of sites. It keeps Resende and Werneck's sums, from which the profit
// of every swap can be read. Costs are integers, so updates are exact.
package swap

import (
	"math"
	"math/bits"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	slotBits = 6
	// MostSites is the most sites in a plan.
	MostSites = 1 << slotBits
	// MostCost is the largest entry: a cost and a slot share 31 bits.
	MostCost = 1<<(31-slotBits) - 2
	// MostTotal limits the sum of each client's largest cost and one opening cost.
	MostTotal = 1 << 29

	// barred is taken off the gain of a candidate that may not open. It is
	// beyond any true gain, and leaves room for any loss.
	barred = 1 << 30
	vacant = -1
)

// Search holds a cost matrix and the state of a search in it. The zero value
// is ready for Reset, and one Search serves many regions in turn.
type Search struct {
	clients, candidates int
	width, height       int // the two counts, padded to whole vectors
	costs               []int32
	Opening             []int32 // one a candidate
	fixed               int     // the first slots, which never close

	state
	saved               state
	newFirst, newSecond []int32
	changed             []byte
	noLoss              []int32
	best                [MostSites + 1]Plan
}

// state is a plan with its sums. Sites sit in slots, which may be vacant.
type state struct {
	sites []int32 // by slot
	count int
	cost  int64

	// columns holds, slot after slot, each client's cost there above the slot's
	// number. first and second are each client's least two.
	columns, first, second []int32

	// Opening candidate j saves gain[j], net of its opening cost. Closing slot s
	// at the same time costs loss[s][j] - nearSum[s], and closing it alone
	// nextSum[s] - nearSum[s], less its opening cost.
	gain, loss       []int32
	nearSum, nextSum [MostSites]int64
}

func (s *state) copyFrom(from *state) {
	s.sites = append(s.sites[:0], from.sites...)
	s.columns = append(s.columns[:0], from.columns...)
	s.first, s.second = append(s.first[:0], from.first...), append(s.second[:0], from.second...)
	s.gain, s.loss = append(s.gain[:0], from.gain...), append(s.loss[:0], from.loss...)
	s.count, s.cost, s.nearSum, s.nextSum = from.count, from.cost, from.nearSum, from.nextSum
}

// Reset sizes the matrix. The caller then fills each Row and Opening.
func (s *Search) Reset(clients, candidates int) {
	s.clients, s.candidates = clients, candidates
	s.width, s.height = kernel.Padded(candidates), kernel.Padded(max(1, clients))
	s.costs = space.Resize(s.costs, clients*s.width)
	s.Opening = space.Resize(s.Opening, candidates)
	s.noLoss = space.Resize(s.noLoss, s.width)
	clear(s.noLoss)
}

// Row is one client's cost at each candidate.
func (s *Search) Row(client int) []int32 { return s.row(client)[:s.candidates] }

func (s *Search) row(client int) []int32      { return s.costs[client*s.width:][:s.width] }
func (s *Search) lossOf(slot int) []int32     { return s.loss[slot*s.width:][:s.width] }
func (s *Search) column(slot int) []int32     { return s.columns[slot*s.height:][:s.height] }
func unpack(key int32) (slot int, cost int32) { return int(key & (MostSites - 1)), key >> slotBits }

// start opens the sites and builds the sums from nothing.
func (s *Search) start(sites []int32) {
	s.sites, s.columns, s.loss = s.sites[:0], s.columns[:0], s.loss[:0]
	s.count, s.cost, s.nearSum, s.nextSum = 0, 0, [MostSites]int64{}, [MostSites]int64{}
	for _, list := range []*[]int32{&s.first, &s.second, &s.newFirst, &s.newSecond} {
		*list = space.Resize(*list, s.height)
	}
	s.changed = space.Resize(s.changed, s.height/kernel.Lanes)
	s.gain = space.Resize(s.gain, s.width)
	for j := range s.gain {
		s.gain[j] = -barred
	}
	for j, cost := range s.Opening {
		s.gain[j] = -cost
	}
	for _, j := range sites {
		s.open(j)
	}
	kernel.TopTwo(s.first, s.second, s.newFirst, s.newSecond, s.columns, s.changed)
	for i := range s.clients {
		row := s.row(i)
		clear(row[s.candidates:])
		slot, near := unpack(s.first[i])
		_, next := unpack(s.second[i])
		kernel.Serve(row, s.gain, s.lossOf(slot), near, next)
		s.tally(slot, int64(near), int64(next))
	}
}

func (s *Search) tally(slot int, near, next int64) {
	s.nearSum[slot] += near
	s.nextSum[slot] += next
	s.cost += near
}

// open puts candidate j in the first vacant slot. The sums follow at settle.
func (s *Search) open(j int32) (slot int) {
	for slot < len(s.sites) && s.sites[slot] != vacant {
		slot++
	}
	if slot == len(s.sites) {
		s.sites = append(s.sites, vacant)
		s.columns = append(s.columns, make([]int32, s.height)...)
		s.loss = append(s.loss, make([]int32, s.width)...)
	}
	column, at := s.column(slot), int(j)
	for i := range column[:s.clients] {
		column[i] = s.costs[at]<<slotBits | int32(slot)
		at += s.width
	}
	s.sites[slot] = j
	s.count++
	s.cost += int64(s.Opening[j])
	s.gain[j] -= barred
	return slot
}

// close empties a slot. The sums follow at settle.
func (s *Search) close(slot int) {
	column := s.column(slot)[:s.clients]
	for i := range column {
		column[i] = math.MaxInt32
	}
	j := s.sites[slot]
	s.sites[slot] = vacant
	s.count--
	s.cost -= int64(s.Opening[j])
	s.gain[j] += barred
}

// settle updates the sums for the clients whose two nearest sites changed.
func (s *Search) settle() {
	kernel.TopTwo(s.newFirst, s.newSecond, s.first, s.second, s.columns, s.changed)
	for block, mask := range s.changed {
		for ; mask != 0; mask &= mask - 1 {
			i := block*kernel.Lanes + bits.TrailingZeros8(mask)
			if i >= s.clients {
				break
			}
			from, oldNear := unpack(s.first[i])
			_, oldNext := unpack(s.second[i])
			to, near := unpack(s.newFirst[i])
			_, next := unpack(s.newSecond[i])
			if s.first[i] == s.newFirst[i] {
				kernel.Refit(s.row(i), s.lossOf(to), oldNext, next)
				s.nextSum[to] += int64(next - oldNext)
				continue
			}
			kernel.Move(s.row(i), s.gain, s.lossOf(from), s.lossOf(to), oldNear, oldNext, near, next)
			s.tally(from, -int64(oldNear), -int64(oldNext))
			s.tally(to, int64(near), int64(next))
		}
	}
	s.first, s.newFirst = s.newFirst, s.first
	s.second, s.newSecond = s.newSecond, s.second
}
