package space

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// awkward returns points with repeats, a tight knot and a far outlier.
func awkward(rng *rand.Rand, dim, n int) []float64 {
	var rows []float64
	for range n {
		kind := rng.IntN(3)
		for range dim {
			rows = append(rows, []float64{float64(rng.IntN(4)), 1 + 1e-9*rng.Float64(), 5 * rng.Float64()}[kind])
		}
	}
	rows[0] = 1e12 * float64(rng.IntN(2))
	return rows
}

func TestTreeKeepsEachPlaceOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, dim := range []int{1, 2, 3, 5, 11} {
		rows := awkward(rng, dim, 3000)
		tree, placeOf := NewTree(dim, rows)
		distinct := map[[11]float64]bool{}
		for i, place := range placeOf {
			var key [11]float64
			copy(key[:], rows[i*dim:][:dim])
			if distinct[key] = true; !slices.Equal(tree.Points.Append(nil, int(place)), key[:dim]) {
				t.Fatalf("dim %d: point %d moved", dim, i)
			}
		}
		if tree.Points.Len() != len(distinct) {
			t.Errorf("dim %d: %d places, want %d", dim, tree.Points.Len(), len(distinct))
		}
		for _, node := range tree.Nodes {
			if node.Right == 0 && node.Hi-node.Lo > LeafSize {
				t.Errorf("dim %d: a leaf of %d places", dim, node.Hi-node.Lo)
			}
		}
	}
}

func TestAssignMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for trial := range 24 {
		dim := 1 + trial%4
		tree, _ := NewTree(dim, awkward(rng, dim, []int{10, 900, 40000}[trial%3]))
		centres := awkward(rng, dim, 1+rng.IntN(60))
		var got Assignment
		tree.Assign(&got, centres, 3)
		for i, owner := range got.Owner {
			least := math.Inf(1)
			for c := 0; c < len(centres); c += dim {
				least = min(least, tree.Points.Square(i, centres[c:]))
			}
			own := tree.Points.Square(i, centres[int(owner)*dim:])
			if own > least*(1+1e-10) || math.Abs(got.Square[i]-least) > 1e-10*least {
				t.Fatalf("trial %d, point %d: square %g (reported %g), want %g", trial, i, own, got.Square[i], least)
			}
		}
	}
}

func TestUnrolledContendersMatchPlainOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	for _, dim := range []int{2, 3} {
		tree, _ := NewTree(dim, awkward(rng, dim, 3000))
		centres, ids := awkward(rng, dim, 200), Count(nil, 200)
		for at := range tree.Nodes {
			box := tree.Box(int32(at))
			if got, want := box.contenders(nil, ids, centres), box.plainContenders(nil, ids, centres); !slices.Equal(got, want) {
				t.Fatalf("box %v: got %v, want %v", box, got, want)
			}
		}
	}
}

func TestMergeKeepsWeightAndMean(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	moments := func(c Cloud) (weight, moment float64) {
		for i, w := range c.Weights {
			weight, moment = weight+w, moment+w*c.Points[1][i]
		}
		return weight, moment
	}
	for _, guess := range []float64{0, 1e-9, 1, 1e30} {
		tree, _ := NewTree(2, awkward(rng, 2, 9000))
		from := Cloud{Points: tree.Points}
		for range tree.Points.Len() {
			from.Weights = append(from.Weights, float64(rng.IntN(4)))
		}
		var merged Cloud
		merged.Merge(from, 200, guess)
		weight, moment := moments(from)
		gotWeight, gotMoment := moments(merged)
		if merged.Len() > 200 || merged.Len() < 50 || gotWeight != weight || math.Abs(gotMoment/moment-1) > 1e-9 {
			t.Errorf("guess %g: %d points of weight %g and moment %g, want 50 to 200, %g and %g",
				guess, merged.Len(), gotWeight, gotMoment, weight, moment)
		}
	}
}

func TestBothWaysToAssignAgreeEvenInTies(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 0))
	for trial := range 16 {
		dim := 1 + trial%4
		points, centres := awkward(rng, dim, 3000), awkward(rng, dim, 700)
		for _, rows := range [][]float64{points, centres}[:trial/8*2] {
			for i := range rows {
				rows[i] = float64(rng.IntN(30))
			}
		}
		tree, _ := NewTree(dim, points)
		n := tree.Points.Len()
		want, got := Assignment{make([]int32, n), make([]float64, n)}, Assignment{make([]int32, n), make([]float64, n)}
		tree.assignFiltered(&want, centres, 1)
		tree.assignCrowded(&got, centres, 3)
		if !slices.Equal(got.Square, want.Square) || trial >= 8 && !slices.Equal(got.Owner, want.Owner) {
			t.Errorf("trial %d: the tree of centres and filtering disagree", trial)
		}
	}
}

func TestATreeApartKeepsRepeatsInSmallLeaves(t *testing.T) {
	tree, placeOf := NewTreeApart(2, append(make([]float64, 2*500), 1, 1))
	slices.Sort(placeOf)
	if !slices.Equal(placeOf, Count(nil, 501)) {
		t.Error("some points share a place")
	}
	for _, node := range tree.Nodes {
		if node.Right == 0 && node.Hi-node.Lo > LeafSize {
			t.Errorf("a leaf holds %d points", node.Hi-node.Lo)
		}
	}
}
