package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Minutes and seconds may have columns of their own, after the degrees.
var subdivisionWords = [2][]string{
	strings.Fields("m mm min mins minute minutes minuten minutos"),
	strings.Fields("s ss sec secs second seconds secondes sek sekunden seg segundos"),
}

// subdivisionsAfter counts the columns of minutes and seconds that follow one of whole degrees.
func subdivisionsAfter(h *header, column int) int {
	fractional := func(r *record) bool { return bytes.ContainsAny(bytes.TrimSuffix(r.at(column), []byte(".0")), ".,") }
	if slices.ContainsFunc(h.data, fractional) {
		return 0
	}
	for n, words := range subdivisionWords {
		i := column + 1 + n
		if i >= len(h.names) || h.empty(i) {
			return n
		}
		name := h.label(i)
		named := name == "" || hasAny(allWordsOf(name), words...) || strings.ContainsAny(name, `'"′″’”`)
		if !named || !h.holds(i, func(text []byte) bool { _, ok := sixtieths(text); return ok }) {
			return n
		}
	}
	return len(subdivisionWords)
}

func isSubdivision(h *header, column int) bool {
	for n := 1; n <= min(column, len(subdivisionWords)); n++ {
		words := h.words()[column-n]
		ofDegrees := lonLatNames.names(words, false) || lonLatNames.names(words, true)
		if ofDegrees && subdivisionsAfter(h, column-n) >= n {
			return true
		}
	}
	return false
}

// findSubdivisions wants them on both axes, since "minutes" beside one may be a duration.
func (p *place) findSubdivisions(h *header) {
	x, y := subdivisionsAfter(h, p.x.column), subdivisionsAfter(h, p.y.column)
	apart := max(p.x.column-p.y.column, p.y.column-p.x.column)
	if x > 0 && y > 0 && apart > min(x, y) {
		p.x.subdivisions = min(x, y)
		p.y.subdivisions = min(x, y)
	}
}

func sixtieths(text []byte) (float64, bool) {
	bare := strings.Replace(strings.Trim(string(text), ` '"′″’”`), ",", ".", 1)
	x, err := strconv.ParseFloat(bare, 64)
	return x, err == nil && 0 <= x && x <= 60
}

func (a *axis) addSubdivisions(degrees float64, r *record) (float64, error) {
	for n := 1; n <= a.subdivisions; n++ {
		text := r.at(a.column + n)
		x, ok := sixtieths(text)
		if !ok && len(text) > 0 {
			return 0, fmt.Errorf("has %s for its minutes or seconds", brief(text))
		}
		degrees += math.Copysign(x/math.Pow(60, float64(n)), degrees)
	}
	return degrees, nil
}
