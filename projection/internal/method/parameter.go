package method

import (
	"math"
	"slices"

	"github.com/geokm/geokm/projection/internal/wkt"
)

// Parameter is the part that a number plays in a projection, whatever a dialect calls it.
type Parameter int

// The angles come first, then the lengths, then the plain numbers.
const (
	OriginLatitude Parameter = iota
	FalseOriginLatitude
	CentralMeridian
	Parallel1
	Parallel2
	Azimuth
	GridRotation
	FalseEasting
	FalseNorthing
	PlaneHeight
	SemiMajor
	SemiMinor
	Scale
	XScale
	YScale
	SphereType
	// Coefficient is any of those that some definitions list, though their method fixes them.
	Coefficient
)

// IsAngle reports whether the parameter is measured in an angular unit.
func (p Parameter) IsAngle() bool { return p <= GridRotation }

// IsLength reports whether the parameter is measured in the grid's linear unit.
func (p Parameter) IsLength() bool {
	return p == FalseEasting || p == FalseNorthing || p == PlaneHeight
}

var spellings = [...]struct {
	codes []int
	names []string
}{
	OriginLatitude: {[]int{8801, 8811}, []string{
		"latitudeoforigin", "latitudeofnaturalorigin", "latitudeofcenter", "latitudeofcentre",
		"latitudeofprojectioncentre", "centralparallel"}},
	FalseOriginLatitude: {[]int{8821}, []string{"latitudeoffalseorigin"}},
	CentralMeridian: {[]int{8802, 8812, 8822, 8833}, []string{
		"centralmeridian", "longitudeofnaturalorigin", "longitudeofcenter", "longitudeofcentre",
		"longitudeofprojectioncentre", "longitudeoffalseorigin", "longitudeoforigin", "straightverticallongitudefrompole"}},
	Parallel1: {[]int{8823, 8832, 8818}, []string{
		"standardparallel1", "latitudeof1ststandardparallel", "latitudeofstandardparallel",
		"pseudostandardparallel1", "latitudeofpseudostandardparallel"}},
	Parallel2: {[]int{8824}, []string{"standardparallel2", "latitudeof2ndstandardparallel"}},
	Azimuth: {[]int{8813, 1036}, []string{
		"azimuth", "azimuthofinitialline", "azimuthatprojectioncentre", "colatitudeofconeaxis"}},
	GridRotation: {[]int{8814}, []string{"rectifiedgridangle", "anglefromrectifiedtoskewgrid", "xyplanerotation"}},
	FalseEasting: {[]int{8806, 8816, 8826}, []string{
		"falseeasting", "eastingatfalseorigin", "eastingatprojectioncentre"}},
	FalseNorthing: {[]int{8807, 8817, 8827}, []string{
		"falsenorthing", "northingatfalseorigin", "northingatprojectioncentre"}},
	PlaneHeight: {[]int{1039}, []string{"projectionplaneoriginheight", "height"}},
	SemiMajor:   {nil, []string{"semimajor"}},
	SemiMinor:   {nil, []string{"semiminor"}},
	Scale: {[]int{8805, 8815, 8819, 1038}, []string{
		"scalefactor", "scalefactoratnaturalorigin", "scalefactoroninitialline", "scalefactoratprojectioncentre",
		"scalefactoronpseudostandardparallel", "ellipsoidscalingfactor"}},
	XScale:     {nil, []string{"xscale"}},
	YScale:     {nil, []string{"yscale"}},
	SphereType: {nil, []string{"auxiliaryspheretype"}},
	Coefficient: {nil, []string{
		"ordinate1ofevaluationpoint", "ordinate2ofevaluationpoint", "c1", "c2", "c3", "c4", "c5", "c6", "c7", "c8", "c9", "c10"}},
}

// FindParameter returns the parameter with a name in any dialect or with an EPSG code.
func FindParameter(name string, code int) (Parameter, bool) {
	key := wkt.Key(name)
	for p, s := range spellings {
		if slices.Contains(s.names, key) || slices.Contains(s.codes, code) {
			return Parameter(p), true
		}
	}
	return 0, false
}

// Parameters holds those that a definition gives. The others are 0, or 1 for a scale.
type Parameters map[Parameter]float64

// Or returns a parameter, or fallback if it is not given.
func (p Parameters) Or(which Parameter, fallback float64) float64 {
	if v, ok := p[which]; ok {
		return v
	}
	return fallback
}

func (p Parameters) scale() float64 { return p.Or(Scale, 1) }

func (p Parameters) origin() float64 {
	return max(-math.Pi/2, min(math.Pi/2, p.Or(FalseOriginLatitude, p[OriginLatitude])))
}

// parallels are a cone's standard parallels. A cone with one has it at its origin, unless told otherwise.
func (p Parameters) parallels() (first, second float64) {
	first = p.Or(Parallel1, p[OriginLatitude])
	return first, p.Or(Parallel2, first)
}
