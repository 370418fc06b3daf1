package facility_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/geokm/geokm/facility"
)

func ExampleRun() {
	plan, err := facility.Run(context.Background(), facility.SiteSelect, facility.Options{
		Input:   facility.Source{Path: "testdata/town.geojson"},
		Weights: "cost",
		Demand:  "people",
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	s := plan.Summary
	fmt.Printf("%d sites cost %.1f (%s)\n", s.Sites, s.Cost.Total, s.Stop)
	// Output: 4 sites cost 160.5 (proven)
}

func ExamplePlan_Write() {
	ctx := context.Background()
	plan, err := facility.Run(ctx, facility.Cluster, facility.Options{
		Input:  facility.Source{Path: "homes", Reader: strings.NewReader("x,y\n0,0\n2,0\n")},
		Planar: true,
		K:      1,
		Layers: []string{"links"},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	var geoJSON strings.Builder
	if _, err := plan.Write(ctx, &geoJSON); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Split(geoJSON.String(), "\n")[1])
	// Output:
	// {"type":"Feature","properties":{"role":"link","row":1,"site_id":1,"distance":1.0},"geometry":{"type":"LineString","coordinates":[[0,0],[1,0]]}},
}

func ExampleSweep() {
	ctx := context.Background()
	curve, err := facility.Sweep(ctx, facility.Options{
		Input:    facility.Source{Path: "homes", Reader: strings.NewReader("x,y\n0,0\n1,0\n9,0\n")},
		Planar:   true,
		OpenCost: 5,
		To:       3,
		NoBound:  true,
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := curve.Write(ctx, os.Stdout); err != nil {
		log.Fatal(err)
	}
	fmt.Println("cheapest:", curve.Summary.Cheapest)
	// Output:
	// k,total,opening,service,lower_bound,mean_distance,max_distance,served_share
	// 1,70,5,65,,3,8,1
	// 2,11,10,1,,0.3333333333333333,1,1
	// 3,15,15,0,,0,0,1
	// cheapest: 2
}

func ExampleOptions_Set() {
	var o facility.Options
	fmt.Println(o.Set("max-sites", "12"), o.MaxSites)
	fmt.Println(o.Set("power", "7"))
	// Output:
	// <nil> 12
	// --power needs a number from 1 to 4, not "7"
}
