package graph

// A queue is a binary heap. A node is pushed again when its cost falls, and the search skips the stale entry.
type queue []Label

func (q *queue) push(cost uint32, node int32) {
	*q = append(*q, 0)
	q.rise(len(*q)-1, newLabel(cost, node))
}

func (q queue) rise(at int, entry Label) {
	for at > 0 && entry < q[(at-1)/2] {
		q[at] = q[(at-1)/2]
		at = (at - 1) / 2
	}
	q[at] = entry
}

// pop sinks the hole to the bottom and lets the last entry rise, which leaves no branch to mispredict on the way down.
func (q *queue) pop() (cost uint32, node int32) {
	heap := *q
	last := len(heap) - 1
	top := heap[0]
	at := 0
	for child := 1; child < last; child = 2*at + 1 {
		child += int((heap[child+1] - heap[child]) >> 63) // queued costs are below 2³¹
		heap[at] = heap[child]
		at = child
	}
	heap.rise(at, heap[last])
	*q = heap[:last]
	return top.Cost(), top.Number()
}
