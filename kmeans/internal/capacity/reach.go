package capacity

// Edge decides the pairs near the reach, where the instance's distances are not
// quite the true ones. The instance's reach takes in every pair that may truly
// be in reach. The zero value accepts them all.
type Edge struct {
	// Sure is a cost for a unit of demand up to which a pair is in reach.
	Sure float64
	// Reaches decides the others. It must be safe for concurrent use.
	Reaches func(client, candidate int32) bool
	// Exact says that Reaches refuses no pair that is truly in reach, so that a bound may rest on it.
	Exact bool
}

// Allows reports whether a pair within the instance's reach may be used.
func (e *Edge) Allows(client, candidate int32, unitCost float64) bool {
	return e.Reaches == nil || unitCost <= e.Sure || e.Reaches(client, candidate)
}
