package projection

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/projtest"
)

func TestDatumShiftsAgreeWithPROJ(t *testing.T) {
	box := func(west, south, east, north float64) datum.Area {
		return datum.Area{West: west, South: south, East: east, North: north}
	}
	// Each limit is the accuracy that EPSG states for the shift, since PROJ may have a better grid file.
	for _, c := range []struct {
		name, code string
		area       datum.Area
		within     float64
	}{
		{"OSGB36", "4277", box(-4, 51, 0, 55), 2},
		{"NAD27, west", "4267", box(-120, 35, -95, 48), 7},
		{"NAD27, east", "4267", box(-88, 32, -78, 40), 10},
		{"NAD27, Alaska", "4267", box(-160, 59, -143, 69), 12},
		{"NAD83", "4269", box(-120, 30, -75, 48), 4},
		{"NAD83(HARN)", "4152", box(-120, 30, -75, 48), 1},
		{"Tokyo", "4301", box(132, 33, 141, 41), 9},
		{"Korean 1985", "4162", box(126, 35, 129, 38), 1},
		{"ED50, Spain", "4230", box(-6, 38, -1, 41), 1.5},
		{"DHDN", "4314", box(7, 48, 9.5, 53), 3},
		{"Amersfoort", "4289", box(4, 51, 7, 53), 1},
		{"BD72", "4313", box(3, 50, 6, 51), 1},
		{"CH1903", "4149", box(7, 46, 10, 47.5), 1.5},
		{"CH1903+", "4150", box(7, 46, 10, 47.5), 1},
		{"NTF", "4275", box(0, 44, 6, 49), 4}, // stated as 2 m, but up to 4 m from IGN's grid
		{"MGI", "4312", box(12, 47, 16, 48), 1.5},
		{"Monte Mario", "4265", box(11, 42, 14, 45), 4},
		{"S-JTSK", "4156", box(13, 49, 16, 50.5), 1},
		{"TM75", "4300", box(-10, 52, -6, 55), 1},
		{"Pulkovo 1942", "4284", box(40, 55, 100, 65), 3},
		{"GGRS87", "4121", box(21, 37, 25, 41), 1},
		{"Hong Kong 1980", "4611", box(113.9, 22.2, 114.4, 22.5), 1},
		{"AGD66", "4202", box(145, -38, 150, -30), 3},
		{"GDA94", "4283", box(120, -35, 150, -20), centimetre},
		{"ETRS89", "4258", box(0, 40, 25, 60), centimetre},
		{"La Canoa, about a pivot", "4247", box(-70, 5, -62, 10), 2.5},
		{"Tokyo 1892, turned", "5132", box(126, 35, 129, 38), 1},
		{"Greek, by offsets", "4120", box(21, 37, 25, 41), centimetre},
		{"Anguilla 1957, by offsets", "4600", box(-63.2, 18.15, -63, 18.3), centimetre},
		{"NZGD49", "4272", box(173, -42, 176, -38), 4},
		{"SAD69", "4618", box(-55, -25, -42, -10), 5},
	} {
		t.Run(c.name, func(t *testing.T) {
			coordinates := seededPlaces(c.area, 100)
			places := projtest.Filter(t, coordinates, "cs2cs", "-r", "-s", "-f", "%.10f", "EPSG:"+c.code, "EPSG:4326")
			for dialect, text := range describe(t, "EPSG:"+c.code).texts {
				crs := mustParse(t, text)
				checkPlaces(t, dialect, crs, coordinates, places, c.within)
				if len(crs.Warnings()) > 0 {
					t.Errorf("%s: %q", dialect, crs.Warnings())
				}
			}
		})
	}
}

func TestADatumGoesThroughAnotherWhereItHasNoShiftOfItsOwn(t *testing.T) {
	offshore := [][]float64{{700000, 1000000}, {850000, 1150000}}
	places := projtest.Filter(t, offshore, "cs2cs", "-s", "-f", "%.10f", "EPSG:3176", "EPSG:4326")
	checkPlaces(t, "Indian 1960", mustParse(t, "EPSG:3176"), offshore, places, 10*centimetre)

	// In Serbia, MGI (Ferro) is MGI 1901 but for a turn that is 14 seconds short of Ferro's meridian.
	const turn = 17 + 39.0/60 + 46.02/3600
	places = projtest.Filter(t, [][]float64{{21, 44}}, "cs2cs", "-r", "-s", "-f", "%.10f", "EPSG:3906", "EPSG:4326")
	for dialect, text := range describe(t, "EPSG:4805").texts {
		checkPlaces(t, dialect, mustParse(t, text), [][]float64{{21 + turn, 44}}, places, 10*centimetre)
	}
}

func TestStatedShiftsAgreeWithPROJ(t *testing.T) {
	places := seededPlaces(datum.Area{West: 5, South: 45, East: 15, North: 55}, 100)
	for _, definition := range []string{
		"+proj=longlat +ellps=intl +towgs84=-87,-98,-121",
		"+proj=longlat +ellps=bessel +towgs84=0,0,0",
		"+proj=longlat +ellps=clrk80ign +pm=paris +towgs84=-168,-60,320",
		"+proj=tmerc +lon_0=9 +x_0=3500000 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
	} {
		args := strings.Fields("-f %.10f +proj=longlat +datum=WGS84 +to " + definition)
		coordinates := projtest.Filter(t, places, "cs2cs", args...)
		ref := describe(t, definition+" +type=crs")
		delete(ref.texts, "WKT1:ESRI") // it cannot state a shift
		for dialect, text := range ref.texts {
			checkPlaces(t, definition+" "+dialect, mustParse(t, text), coordinates, places, centimetre)
		}
	}

	// Amersfoort's published shift turns the coordinate frame, the opposite sense to TOWGS84's.
	ref := describe(t, "EPSG:4289")
	coordinates := seededPlaces(ref.area, 100)
	places = projtest.Filter(t, coordinates, "cs2cs", "-r", "-s", "-f", "%.10f", "EPSG:4289", "EPSG:4326")
	bound := fmt.Sprintf(`BOUNDCRS[SOURCECRS[%s],TARGETCRS[%s],ABRIDGEDTRANSFORMATION["t",METHOD["Coordinate Frame rotation"],
		PARAMETER["X-axis translation",565.4171],PARAMETER["Y-axis translation",50.3319],PARAMETER["Z-axis translation",465.5524],
		PARAMETER["X-axis rotation",1.9342,ANGLEUNIT["microradian",1E-06]],PARAMETER["Y-axis rotation",%v],
		PARAMETER["Z-axis rotation",9.1019,ANGLEUNIT["microradian",1E-06]],PARAMETER["Scale difference",1.0000040725]]]`,
		`GEOGCRS["g",DATUM["d",ELLIPSOID["e",6377397.155,299.1528128]]]`, describe(t, "EPSG:4326").texts["WKT2:2019"],
		-1.6677e-6*180*3600/math.Pi)
	checkPlaces(t, "coordinate frame", mustParse(t, bound), coordinates, places, centimetre)
}
