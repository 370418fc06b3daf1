package projection

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection/internal/wkt"
)

// Keywords that mean the same, in the first version of well-known text and in WKT2.
var (
	geographicKeywords = []string{
		"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS",
	}
	projectedKeywords = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	localKeywords     = []string{"LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"}
	wrapperKeywords   = []string{"COMPD_CS", "COMPOUNDCRS", "COORDINATEMETADATA", "BOUNDCRS", "SOURCECRS"}
	unitKeywords      = []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"}
)

// wktReader builds a CRS from a syntax tree. It keeps the first fault, so that each step need not check.
type wktReader struct {
	*CRS
	err error
}

func readWKT(text string) (*CRS, error) {
	node, err := wkt.Parse(text)
	if err != nil {
		return nil, message.Errorf("the CRS is not valid well-known text: %w; "+giveCRS, err)
	}
	var bound *wkt.Node
	for node.Is(wrapperKeywords...) && node.First() != nil {
		if node.Is("BOUNDCRS") {
			bound = node
		}
		node = node.First() // the horizontal part always leads
	}

	r := wktReader{CRS: &CRS{name: displayName(node.Text(0))}}
	switch {
	case node.Child("DERIVINGCONVERSION") != nil:
		r.refuse(projectionMethod(node.Child("DERIVINGCONVERSION").Child("METHOD").Text(0)))
	case node.Is("GEOCCS"), node.Is(geographicKeywords...) && !hasEllipsoidalAxes(node):
		r.refuse(geocentric)
	case node.Is(geographicKeywords...):
		r.readGeodetic(node, bound)
		r.readAxes(node, "east", "north", r.angularUnit(node))
	case node.Is(projectedKeywords...):
		r.readProjected(node, bound)
	case node.Is(localKeywords...):
		return nil, message.Errorf("CRS %q is a local grid with no place on Earth; use --planar, or name a CRS with --crs", r.name)
	default:
		return nil, message.Errorf("%.30q is not a geographic or projected CRS; "+giveCRS, node.Keyword)
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.CRS, nil
}

func hasEllipsoidalAxes(crs *wkt.Node) bool {
	return crs.Child("CS") == nil || strings.EqualFold(crs.Child("CS").Text(0), "ellipsoidal")
}

// displayName makes a name from a file fit for one line of a terminal.
func displayName(name string) string {
	name = strings.Join(strings.FieldsFunc(strings.ToValidUTF8(name, "?"), func(r rune) bool {
		return unicode.IsSpace(r) || !unicode.IsPrint(r)
	}), " ")
	return cmp.Or(fmt.Sprintf("%.120s", name), "unnamed")
}

func (r *wktReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = message.Errorf("CRS %q cannot be used: %s; "+giveCRS, r.name, fmt.Sprintf(format, args...))
	}
}

func (r *wktReader) refuse(what string) {
	if r.err == nil {
		r.err = unsupported(r.name, what, "")
	}
}

func (r *wktReader) number(n *wkt.Node, i int) float64 {
	v, err := n.Number(i)
	if err != nil {
		r.fail("%v", err)
	}
	return v
}

// unit returns the size, in metres, radians or unity, of the unit that n names, or else fallback.
func (r *wktReader) unit(n *wkt.Node, fallback float64) float64 {
	unit := n.Child(unitKeywords...)
	if unit == nil {
		return fallback
	}
	size := r.number(unit, 1)
	if size < 1e-12 || size > 1e6 {
		r.fail("unit %.40q has a size of %g", unit.Text(0), size)
	}
	// Writers round pi in many ways, and whole degrees should stay whole.
	if math.Abs(size/degree-1) < 1e-5 {
		return degree
	}
	return size
}

// axisUnit is the unit of a CRS's coordinates, which WKT2 may give with each axis.
func (r *wktReader) axisUnit(crs *wkt.Node, fallback float64) float64 {
	shared := r.unit(crs, fallback)
	axes := crs.All("AXIS")
	if len(axes) < 2 {
		return shared
	}
	first := r.unit(axes[0], shared)
	if first != r.unit(axes[1], shared) {
		r.refuse("a different unit on each axis")
	}
	return first
}

// angularUnit is the unit of a geographic CRS, in degrees.
func (r *wktReader) angularUnit(geographic *wkt.Node) float64 {
	return r.axisUnit(geographic, degree) / degree
}

// readAxes reads the directions of the axes; first and second hold if there are none.
func (r *wktReader) readAxes(crs *wkt.Node, first, second string, unit float64) {
	if axes := crs.All("AXIS"); len(axes) >= 2 {
		slices.SortStableFunc(axes, func(a, b *wkt.Node) int {
			return strings.Compare(a.Child("ORDER").Text(0), b.Child("ORDER").Text(0))
		})
		first, second = axes[0].Text(1), axes[1].Text(1)
	}
	var ok bool
	if r.axes, ok = newAxes(first, second, unit); !ok {
		r.refuse(fmt.Sprintf("the pair of axes %.20q and %.20q", first, second))
	}
}

// epsgCode returns the code that EPSG gave to n, or 0.
func epsgCode(n *wkt.Node) int {
	for _, id := range n.All("AUTHORITY", "ID") {
		if code, err := strconv.Atoi(id.Text(1)); err == nil && strings.EqualFold(id.Text(0), "EPSG") {
			return code
		}
	}
	return 0
}
