// Package method inverts map projections: from metres on a grid to longitude and latitude on the grid's own datum.
//
// The methods are those defined by IOGP's Guidance Note 7-2 and Snyder's "Map Projections: A Working Manual".
// Angles are in radians and lengths in metres throughout.
package method

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/geokm/geokm/projection/internal/wkt"
)

// Inverse returns the place at an easting and northing. Outside the projection's domain, one result is NaN.
type Inverse func(east, north float64) (lon, lat float64)

// Method is a kind of projection.
type Method struct {
	codes []int    // EPSG's
	names []string // EPSG's, OGC's and ESRI's, as keys
	// build returns an inverse whose origin is 0, 0 and whose longitudes count from the central meridian.
	build func(ellipsoid, Parameters) (Inverse, error)
	// Reversed says that the method's own axes, and so its false origin, count westward and southward.
	Reversed bool
}

// Methods that a reader has to tell apart, because some dialects write them ambiguously.
var (
	Mercator = &Method{codes: []int{9804, 9805}, build: mercator, names: []string{
		"mercator", "mercator1sp", "mercator2sp", "mercatorvarianta", "mercatorvariantb"}}
	WebMercator = &Method{codes: []int{1024, 9841}, build: webMercator, names: []string{
		"popularvisualisationpseudomercator", "mercatorauxiliarysphere", "pseudomercator", "mercator1spspherical"}}
	Krovak = &Method{codes: []int{9819, 1041}, build: krovak, Reversed: true, names: []string{
		"krovak", "krovaknorthorientated", "krovakobliqueconicconformal"}}
	ModifiedKrovak = &Method{codes: []int{1042, 1043}, build: modifiedKrovak, Reversed: true, names: []string{
		"krovakmodified", "krovakmodifiednorthorientated"}}
	ColombiaUrban = &Method{codes: []int{1052}, build: colombiaUrban, names: []string{
		"colombiaurban", "igacplanocartesiano"}}
	LambertAzimuthal = &Method{codes: []int{9820}, build: lambertAzimuthal, names: []string{
		"lambertazimuthalequalarea"}}
	SphericalLambertAzimuthal = &Method{codes: []int{1027}, build: sphericalLambertAzimuthal, names: []string{
		"lambertazimuthalequalareaspherical"}}
)

var methods = []*Method{
	Mercator, WebMercator, Krovak, ModifiedKrovak, ColombiaUrban, LambertAzimuthal, SphericalLambertAzimuthal,
	{codes: []int{9807, 1111}, build: transverseMercator, names: []string{
		"transversemercator", "gausskruger", "transversemercatorcomplex", "transversemercator3d"}},
	{codes: []int{9808}, build: transverseMercator, Reversed: true, names: []string{
		"transversemercatorsouthorientated", "transversemercatorsouthoriented"}},
	{codes: []int{9801, 9802, 1051, 1102}, build: lambertConic, names: []string{
		"lambertconformalconic", "lambertconformalconic1sp", "lambertconformalconic2sp", "lambertconicconformal1sp",
		"lambertconicconformal2sp", "lambertconicconformal2spmichigan", "lambertconicconformal1spvariantb"}},
	{codes: []int{9803}, build: belgianLambert, names: []string{
		"lambertconformalconic2spbelgium", "lambertconicconformal2spbelgium"}},
	{codes: []int{9822}, build: albers, names: []string{
		"albers", "albersconicequalarea", "albersequalarea"}},
	{codes: []int{9810, 9829}, build: polarStereographic, names: []string{
		"polarstereographic", "polarstereographicvarianta", "polarstereographicvariantb",
		"stereographicnorthpole", "stereographicsouthpole"}},
	{codes: []int{9830}, build: polarFromParallel, names: []string{"polarstereographicvariantc"}},
	{codes: []int{9809}, build: doubleStereographic, names: []string{
		"obliquestereographic", "doublestereographic"}},
	{build: stereographic, names: []string{"stereographic"}},
	{codes: []int{9812}, build: hotineFromEquator, names: []string{
		"hotineobliquemercator", "hotineobliquemercatorvarianta",
		"hotineobliquemercatorazimuthnaturalorigin", "rectifiedskeworthomorphicnaturalorigin"}},
	{codes: []int{9815}, build: hotineFromCentre, names: []string{
		"obliquemercator", "hotineobliquemercatorvariantb",
		"hotineobliquemercatorazimuthcenter", "rectifiedskeworthomorphiccenter"}},
	{codes: []int{9814}, build: swissCylinder, names: []string{"swissobliquecylindrical", "swissobliquemercator"}},
	{codes: []int{9806}, build: cassini, names: []string{"cassini", "cassinisoldner"}},
	{codes: []int{9818}, build: polyconic, names: []string{"polyconic", "americanpolyconic"}},
	{codes: []int{9811}, build: newZealand, names: []string{"newzealandmapgrid"}},
	{codes: []int{9813}, build: laborde, names: []string{"labordeobliquemercator"}},
	{codes: []int{9831}, build: guam, names: []string{"guamprojection"}},
}

// Find returns the method with a name in any dialect, or else with an EPSG code. It returns nil if there is none.
func Find(name string, code int) *Method {
	key := wkt.Key(name)
	var byCode *Method
	for _, m := range methods {
		if slices.Contains(m.names, key) {
			return m
		}
		if slices.Contains(m.codes, code) {
			byCode = m
		}
	}
	return byCode
}

// New returns the inverse of the projection with these parameters, on the ellipsoid of this size and flattening.
func (m *Method) New(semiMajor, flattening float64, p Parameters) (Inverse, error) {
	for _, latitude := range []Parameter{OriginLatitude, FalseOriginLatitude, Parallel1, Parallel2} {
		if math.Abs(p[latitude]) > math.Pi/2+tiny {
			return nil, fmt.Errorf("a latitude of %.6g degrees is impossible", p[latitude]/degree)
		}
	}
	// ESRI turns the South African grids round with a scale of -1.
	turned := p[Scale] < 0
	if turned {
		p = maps.Clone(p)
		p[Scale] = -p[Scale]
	}
	if k := p.scale(); k < 0.1 || k > 10 {
		return nil, fmt.Errorf("a scale factor of %.6g is impossible", k)
	}
	inverse, err := m.build(newEllipsoid(semiMajor, flattening), p)
	if err != nil {
		return nil, err
	}
	if lon, lat := inverse(0, 0); math.IsNaN(lon + lat) {
		return nil, errDegenerate
	}
	falseEast, falseNorth, meridian := p[FalseEasting], p[FalseNorthing], p[CentralMeridian]
	if m.Reversed {
		falseEast, falseNorth = -falseEast, -falseNorth
	}
	return func(east, north float64) (lon, lat float64) {
		east, north = east-falseEast, north-falseNorth
		if turned {
			east, north = -east, -north
		}
		lon, lat = inverse(east, north)
		return lon + meridian, lat
	}, nil
}

var errDegenerate = errors.New("its parameters describe no map")

func outside() (lon, lat float64) { return math.NaN(), math.NaN() }
