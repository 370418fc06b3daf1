// Command figure prints docs/images/dissection.svg: a plan of the paper method
// under one dissection, with its moats.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/paper"
	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	side          = 440 // of the picture, whose pixels are the coordinates
	points, sites = 110, 10
	gamma, levels = 0.03, 4 // far wider moats than a run has, so that they show

	moatColour, frozenColour, freeColour = "#fbdcb4", "#d55e00", "#0072b2"
)

func main() {
	rng := rand.New(rand.NewPCG(3, 1))
	rows := make([]float64, 2*points)
	for i := range rows {
		rows[i] = 12 + (side-24)*rng.Float64()
	}
	places, _ := space.NewTree(2, rows)
	open, err := paper.Solve(context.Background(), &model.Instance{
		Metric: model.Metric{Power: 2}, Clients: places, Demand: slices.Repeat([]float64{1}, points),
		Candidates: places, Opening: make([]float64, points), Fixed: make([]bool, points), MinSites: sites, MaxSites: sites,
	}, paper.Settings{Epsilon: 0.001, Delta: 2, Threads: 1}, func(float64, float64) {})
	if err != nil {
		log.Fatal(err)
	}
	tree := dissect.New(places.Points, dissect.Shape{Most: 1}, rng)

	fmt.Printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">`+
		`<title>A shifted quadtree and its moats</title><rect width="100%%" height="100%%" fill="#fff"/>`+"\n", side+220, side)
	fmt.Printf("<svg width=\"%d\" height=\"%[1]d\">\n", side)
	drawMoats(tree)
	for _, node := range tree.Nodes {
		box := node.Box
		fmt.Printf(`<path d="M%.1f %.1fH%.1fV%.1fH%.1[1]fz" fill="none" stroke="#777" stroke-width="%.1[5]f"/>`+"\n",
			box[0], box[2], box[1], box[3], max(0.4, 2.2-float64(node.Depth)/4))
	}
	for j := range points {
		x := places.Points.Append(nil, j)
		drawPlace(x[0], x[1], slices.Contains(open, int32(j)), tree.InMoat(x, gamma, levels))
	}
	fmt.Printf("</svg><rect width=\"%d\" height=\"%[1]d\" fill=\"none\" stroke=\"#777\"/>\n", side)

	fmt.Printf("<rect x=\"%d\" y=\"127\" width=\"14\" height=\"14\" fill=%q/>\n", side+15, moatColour)
	for i, label := range []string{"site that may close", "site in a moat: stays", "candidate that may open", "candidate in a moat", "moat"} {
		y := 30 + 26*i
		if i < 4 {
			drawPlace(side+22, float64(y), i < 2, i%2 == 1)
		}
		fmt.Printf("<text x=\"%d\" y=\"%d\">%s</text>\n", side+36, y+4, label)
	}
	fmt.Println("</svg>")
}

func drawMoats(tree *dissect.Tree) {
	for level := 1; level <= levels; level++ {
		cell := math.Ldexp(tree.Side, -level)
		for a, format := range []string{"M%.1f 0v%d", "M0 %.1fh%d"} {
			for line := tree.Origin[a]; line < side+cell; line += cell {
				fmt.Printf("<path d=%q stroke=%q stroke-width=\"%.1f\"/>\n", fmt.Sprintf(format, line, side), moatColour, 2*gamma*cell)
			}
		}
	}
}

func drawPlace(x, y float64, open, inMoat bool) {
	radius, colour := 2.2, freeColour
	if open {
		radius = 7
	}
	if inMoat {
		colour = frozenColour
	}
	fmt.Printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%g\" fill=%q/>\n", x, y, radius, colour)
}
