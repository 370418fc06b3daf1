package graph

import (
	"slices"

	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
)

// blockSize is how many consecutive nodes a sweep takes or skips as one. It takes
// them without a branch, in rows that stay in the cache. Tuned on Porto.
const blockSize = 256

// blocks is the way down a hierarchy, a block at a time. A block's rows are
// those of its own nodes, and then those of its inputs.
type blocks struct {
	inputs   *Lists[int32]      // the nodes of earlier blocks with arcs into it
	steps    *Lists[lanes.Step] // the arcs into its nodes, each after those into its tail
	mostRows int
}

func newBlocks(down *Graph) *blocks {
	nodes := int32(down.Len())
	into := Collect(down.Len(), func(add func(int32, Arc)) {
		for node := range nodes {
			for _, arc := range down.Of(node) {
				add(arc.To, Arc{node, arc.Cost})
			}
		}
	})
	b := &blocks{
		inputs: &Lists[int32]{starts: []int32{0}},
		steps:  &Lists[lanes.Step]{[]int32{0}, make([]lanes.Step, 0, len(down.Items))},
	}
	listedAt := filled(down.Len(), int32(-1)) // where a node was last put among the inputs
	for first := int32(0); first < nodes; first += blockSize {
		firstInput := int32(len(b.inputs.Items))
		for node := first; node < min(first+blockSize, nodes); node++ {
			for _, arc := range into.Of(node) {
				from := arc.To - first
				if from < 0 {
					if listedAt[arc.To] < firstInput {
						listedAt[arc.To] = int32(len(b.inputs.Items))
						b.inputs.Items = append(b.inputs.Items, arc.To)
					}
					from = blockSize + listedAt[arc.To] - firstInput
				}
				b.steps.Items = append(b.steps.Items, lanes.Step{From: uint16(from), To: uint16(node - first), Cost: arc.Cost})
			}
		}
		b.inputs.endList()
		b.steps.endList()
		b.mostRows = max(b.mostRows, blockSize+len(b.inputs.Items)-int(firstInput))
	}
	return b
}

// An exit leads from a node into a later block, for a search that comes to it at less than the ceiling.
type exit struct {
	node, block int32
	ceiling     uint32
}

// exits lists those of each block, given the ceilings of the nodes.
func (b *blocks) exits(ceilings []uint32) *Lists[exit] {
	all := make([]exit, len(b.inputs.Items))
	for block := range int32(b.steps.Len()) {
		for _, step := range b.steps.Of(block) {
			ceiling := ceilings[block*blockSize+int32(step.To)]
			if input := int32(step.From) - blockSize; input >= 0 && step.Cost < ceiling {
				at := b.inputs.Start(block) + input
				all[at] = exit{b.inputs.Items[at], block, max(all[at].ceiling, ceiling-step.Cost)}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b exit) int { return int(a.node - b.node) })
	return Collect(b.steps.Len(), func(add func(int32, exit)) {
		for _, e := range all {
			if e.ceiling > 0 {
				add(e.node/blockSize, e)
			}
		}
	})
}
