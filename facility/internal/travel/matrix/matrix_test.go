package matrix

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/kmeans"
)

var _ kmeans.Distances = (*Matrix)(nil)

func saved(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// randomPlaces share some keys and some coordinates, and some have none.
func randomPlaces(random *rand.Rand, prefix string, n int) (p Places) {
	for range n {
		p.Keys = append(p.Keys, prefix+strconv.Itoa(random.IntN(2*n)))
		p.At = append(p.At, orb.Point{float64(random.IntN(60)), 0})
		if random.IntN(4) == 0 {
			p.At[len(p.At)-1] = orb.Point{math.NaN(), math.NaN()}
		}
	}
	return p
}

func TestSearchesAgreeWithAMap(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		points, sites := randomPlaces(random, "p", 40), randomPlaces(random, "s", 12)
		filled := []float64{0.1, 0.4, 0.95}[seed%3]
		given := map[[2]string]float64{}
		var lines []string
		for _, p := range points.Keys {
			for _, s := range sites.Keys {
				if pair := [2]string{p, s}; random.Float64() < filled {
					if _, repeat := given[pair]; !repeat {
						given[pair] = float64(random.IntN(20)) / 2
					}
					lines = append(lines, fmt.Sprintf("%s,%s,%v\n", p, s, given[pair]))
				}
			}
		}
		random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		m, err := Read(context.Background(), Source{Path: saved(t, "m.csv", "from,to,cost\n"+strings.Join(lines, ""))}, points, sites)
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range points.Keys {
			for j, s := range sites.Keys {
				want, known := given[[2]string{p, s}]
				if points.At[i] == sites.At[j] {
					want = 0
				} else if !known {
					want = math.Inf(1)
				}
				if m.At(i, j) != want {
					t.Fatalf("seed %d: %d to %d is %v, want %v", seed, i, j, m.At(i, j), want)
				}
			}
		}
		var chosen []int32
		for _, j := range random.Perm(12)[:1+random.IntN(12)] {
			chosen = append(chosen, int32(j))
		}
		checkNearest(t, m, chosen)
		checkWithin(t, m, chosen, random)
	}
}

func checkNearest(t *testing.T, m *Matrix, sites []int32) {
	t.Helper()
	n, _ := m.Size()
	nearest, distances := make([]int32, n), make([]float64, n)
	m.Nearest(sites, nearest, distances)
	for i := range n {
		want, least := int32(-1), math.Inf(1)
		for position, j := range sites {
			if d := m.At(i, int(j)); d < least {
				want, least = int32(position), d
			}
		}
		if nearest[i] != want || distances[i] != least {
			t.Fatalf("point %d: got %d at %v, want %d at %v", i, nearest[i], distances[i], want, least)
		}
	}
}

func checkWithin(t *testing.T, m *Matrix, sites []int32, random *rand.Rand) {
	t.Helper()
	n, _ := m.Size()
	limits := make([]float64, n)
	for i := range limits {
		limits[i] = []float64{-1, 0, 3, 7, math.Inf(1)}[random.IntN(5)]
	}
	within := func(i int, d float64) bool { return d <= limits[i] && !math.IsInf(d, 1) }
	visits := map[[2]int][]float64{}
	m.Within(limits)(sites, func(point int32, first int, row []float64) {
		for n, d := range row {
			if pair := [2]int{int(point), int(sites[first+n])}; within(pair[0], d) {
				visits[pair] = append(visits[pair], d)
			}
		}
	})
	for i := range n {
		for _, j := range sites {
			d, got := m.At(i, int(j)), visits[[2]int{i, int(j)}]
			if within(i, d) != (len(got) == 1) || len(got) > 1 || len(got) == 1 && got[0] != d {
				t.Fatalf("%d to %d is %v, limit %v: visited with %v", i, j, d, limits[i], got)
			}
		}
	}
}

func BenchmarkRead(b *testing.B) {
	const n, m = 4000, 500
	var points, sites Places
	text := []byte("origin_id,destination_id,total_cost\n")
	for j := range m {
		sites.Keys = append(sites.Keys, "s"+strconv.Itoa(j))
	}
	for i := range n {
		points.Keys = append(points.Keys, strconv.Itoa(250173532002012+i))
		for j := range m {
			text = fmt.Appendf(text, "%s,%s,%.5f\n", points.Keys[i], sites.Keys[j], math.Sqrt(float64(i*j)))
		}
	}
	source := Source{Path: saved(b, "m.csv", string(text))}
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Read(context.Background(), source, points, sites); err != nil {
			b.Fatal(err)
		}
	}
}
