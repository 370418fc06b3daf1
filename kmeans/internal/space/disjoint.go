package space

// DisjointSets gives each item a parent; a root is its own. Count makes one of single items.
type DisjointSets []int32

// Find returns the root of an item's set.
func (d DisjointSets) Find(item int32) int32 {
	for d[item] != item {
		d[item] = d[d[item]]
		item = d[item]
	}
	return item
}

// Join puts a's set into b's, and reports whether they were apart.
func (d DisjointSets) Join(a, b int32) bool {
	a, b = d.Find(a), d.Find(b)
	d[a] = b
	return a != b
}
