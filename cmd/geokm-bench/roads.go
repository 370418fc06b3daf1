package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/osm"
	"github.com/geokm/geokm/projection"
)

const (
	portoFile   = "roads/porto/porto_portugal.osm.pbf"
	portoPoints = 20_000
	sampledRows = 50 // of SciPy's matrix, for each seed
)

// A street is a way that a car may take.
type street struct {
	homes             bool // points may lie along it
	forward, backward bool
}

func streetOf(tags osm.Tags) (street, bool) {
	class := strings.TrimSuffix(tags.Get("highway"), "_link")
	homes := slices.Contains([]string{"residential", "unclassified", "tertiary", "secondary", "primary"}, tags.Get("highway"))
	drivable := homes || slices.Contains([]string{"motorway", "trunk", "primary", "secondary", "tertiary", "service", "living_street"}, class)
	closed := tags.Get("access") == "private" || tags.Get("access") == "no"
	oneway := tags.Get("oneway") == "yes" || tags.Get("junction") == "roundabout"
	return street{homes, tags.Get("oneway") != "-1", !oneway}, drivable && !closed
}

// homeNodes picks n nodes of the streets that have homes.
func homeNodes(city *osm.Extract[street], n int) []int32 {
	var nodes []int32
	for w, s := range city.Kinds {
		if s.homes {
			nodes = append(nodes, city.Nodes[city.Starts[w]:city.Starts[w+1]]...)
		}
	}
	slices.Sort(nodes)
	nodes = slices.DeleteFunc(slices.Compact(nodes), func(node int32) bool { return math.IsNaN(city.Points[node][0]) })
	rand.New(rand.NewPCG(1, 3)).Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	return nodes[:min(n, len(nodes))]
}

// arcsBetween returns the tail, head and length of each arc, and the number of nodes. A node that only
// shapes a street is passed over unless it is among those to keep.
func arcsBetween(city *osm.Extract[street], keep []int32) (arcs []float64, nodes int) {
	uses := make([]int, len(city.Points))
	for _, node := range slices.Concat(city.Nodes, keep) {
		uses[node]++
	}
	ends := map[int32]bool{}
	for w, s := range city.Kinds {
		way := city.Nodes[city.Starts[w]:city.Starts[w+1]]
		from, length := 0, 0.0
		for i := 1; i < len(way); i++ {
			length += projection.Distance(projection.LonLat(city.Points[way[i-1]]), projection.LonLat(city.Points[way[i]]))
			if uses[way[i]] < 2 && i < len(way)-1 {
				continue
			}
			if tail, head := way[from], way[i]; !math.IsNaN(length) {
				ends[tail], ends[head] = true, true
				if s.forward {
					arcs = append(arcs, float64(tail), float64(head), length)
				}
				if s.backward {
					arcs = append(arcs, float64(head), float64(tail), length)
				}
			}
			from, length = i, 0
		}
	}
	return arcs, len(ends)
}

// fillMatrix returns the seconds that SciPy would take for a row from each point, and its graph's nodes.
func (b *bench) fillMatrix(t *table, city *osm.Extract[street], keep []int32) (float64, int, error) {
	arcs, nodes := arcsBetween(city, keep)
	plans, err := b.plansOf(t, scipyDijkstra, arcs, sampledRows, b.seeds)
	var took series
	for _, p := range plans {
		took.add(p.Seconds)
	}
	return took.median() * portoPoints, nodes, err
}

func portoTable(b *bench, t *table) error {
	counts := slices.DeleteFunc([]int{50, 5}, func(k int) bool { return !b.wants(t, fmt.Sprint("porto k=", k)) })
	if len(counts) == 0 {
		return nil
	}
	text, err := b.readData(portoFile)
	if err != nil {
		return err
	}
	city, err := osm.Read(b.ctx, bytes.NewReader(text), osm.Query[street]{Way: streetOf})
	if err != nil {
		return err
	}
	homes := homeNodes(city, portoPoints)
	input, inputErr := b.scratchFile("porto.csv", func(w io.Writer) {
		const jitter = 0.0002 // degrees: a home stands back from its street
		rng := rand.New(rand.NewPCG(1, 4))
		fmt.Fprintln(w, "lon,lat")
		for _, node := range homes {
			p := city.Points[node]
			fmt.Fprintf(w, "%.6f,%.6f\n", p[0]+jitter*(2*rng.Float64()-1), p[1]+jitter*(2*rng.Float64()-1))
		}
	})
	whole, allNodes, wholeErr := b.fillMatrix(t, city, city.Nodes)
	simplified, junctions, err := b.fillMatrix(t, city, homes)
	if err := errors.Join(inputErr, wholeErr, err); err != nil {
		return err
	}
	t.describe(fmt.Sprintf("The whole command, by car, for %d points along Porto's streets that are all candidates. SciPy's `csgraph.dijkstra`\n"+
		"only fills the matrix: the CPU time of %d rows on one thread, scaled up, without reading. It gets the car roads with all\n"+
		"their %d nodes, and then simplified to the %d junctions and points. The ratios take geokm's wall-clock time.",
		portoPoints, sampledRows, allNodes, junctions),
		"Sites", "Proven gap", "Peak memory", "geokm wall", "geokm CPU", "SciPy", "Faster by", "SciPy, simplified", "Faster by")
	for _, k := range counts {
		name := fmt.Sprint("k=", k)
		r, err := b.runCommand(b.seeds, "site-select", "-k", strconv.Itoa(k), "--roads", portoFile, input)
		if err != nil {
			return err
		}
		took := r.total.median()
		t.add(name, percent(r.gaps.median()), mebibytes(r.peak.max()), seconds(took), seconds(r.cpu.median()),
			seconds(whole), times(whole/took), seconds(simplified), times(simplified/took))
		judgeGap(t, name, r, 0.005)
		judgeMemory(t, name, r, 1)
		if k == 50 {
			t.judge("200 times faster than SciPy fills the matrix", times(whole/took), whole/took >= 200)
		}
	}
	return nil
}

func networkTable(b *bench, t *table) error {
	describeCommands(t, "The roads are a jittered grid in OSM XML, where every node is a junction. Points and candidates are scattered over it.")
	for _, size := range []struct{ side, points, candidates, k int }{{224, 2000, 500, 20}, {2237, 200_000, 5000, 200}} {
		name := fmt.Sprintf("nodes=%d n=%d candidates=%d k=%d", size.side*size.side, size.points, size.candidates, size.k)
		if b.peersOnly || !b.wants(t, name) {
			continue
		}
		roads, roadsErr := b.gridFile(size.side)
		points, pointsErr := b.gridPoints(size.side, size.points)
		sites, err := b.gridPoints(size.side, size.candidates)
		if err := errors.Join(roadsErr, pointsErr, err); err != nil {
			return err
		}
		r, err := b.runCommand(1, "site-select", "-k", strconv.Itoa(size.k), "--roads", roads, "--candidates", sites, points)
		if err != nil {
			return err
		}
		t.addCommand(name, r)
		judgeMemory(t, name, r, 4)
	}
	return nil
}
