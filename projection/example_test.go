package projection_test

import (
	"fmt"
	"log"

	"github.com/geokm/geokm/projection"
)

func ExampleParseCRS() {
	crs, err := projection.ParseCRS("EPSG:27700")
	if err != nil {
		log.Fatal(err)
	}
	place, err := crs.ToLonLat(530000, 180000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.5f\n", crs.Name(), place)
	// Output: OSGB36 / British National Grid: [-0.12835 51.50399]
}

func ExampleFit() {
	fiji := []projection.LonLat{{178.44, -18.14}, {-179.98, -16.80}}
	space := projection.Fit(fiji, nil, 0.001)
	metres := projection.Distance(fiji[0], fiji[1])
	fmt.Printf("%s, %.0f km, within %.3f%%\n", space.Name(), metres/1000, 100*space.Distortion(metres))
	// Output: local stereographic at 17.472S 179.233E, 224 km, within 0.008%
}
