package table

import (
	"regexp"
	"slices"
	"strings"
)

// A header may take several rows. A cell that is merged over rows leaves a gap below
// itself, and one that is merged over columns leaves gaps to its right.

// joinRowsAbove names the header's gaps from the rows just above it, and tells
// repeated names apart by their groups. A title names nothing.
func (h *header) joinRowsAbove(above []*record) {
	for _, upper := range slices.Backward(above) {
		isTitle := upper.filled() < 2 && len(upper.at(0)) > 0
		if len(h.records) == 0 || upper.lastLine+1 != h.records[0].line || isTitle || holdsData(upper) {
			return
		}
		uses := map[string]int{}
		for _, name := range h.names {
			uses[name]++
		}
		names := slices.Concat(h.names, make([]string, max(0, upper.width()-len(h.names))))
		group := ""
		for i, name := range names {
			own := strings.TrimSpace(string(upper.at(i)))
			if own != "" {
				group = own
			}
			if name == "" && !h.empty(i) {
				names[i] = own
			} else if name != "" && uses[name] > 1 && group != "" {
				names[i] = group + " " + name
			}
		}
		h.names, h.split = names, nil
		h.records = slices.Insert(h.records, 0, upper)
	}
}

var unitText = regexp.MustCompile(`(?i)^(#.*|[(\[].*[)\]]|(°|º|deg\.?|degrees?|degrés|grad|grados)[ _]?([NSEWO]|north|south|east|west)?|` +
	`dd|dms|decimal( degrees)?|wgs ?-?84|m|metres|meters|ft|feet)$`)

// joinRowBelow takes the next row into the header if it gives units, or names the columns of a group.
func (h *header) joinRowBelow() {
	if len(h.data) < 2 || h.data[0].line != h.records[0].lastLine+1 {
		return
	}
	lower, first := h.data[0], h.data[1]
	var units, subheads, gaps int
	for i := range max(lower.width(), len(h.names)) {
		text := lower.at(i)
		overNumber := !isMissing(first.at(i)) && isCoordinate(first.at(i))
		isWord := !isMissing(text) && !isCoordinate(text)
		switch {
		case len(text) == 0:
			gaps += count(len(first.at(i)) > 0)
		case isWord && overNumber && unitText.Match(text) && !h.inGroup(i):
			units++
		case h.inGroup(i) && (isWord && overNumber || isYear(text) && !isYear(first.at(i))):
			subheads++
		case !isWord && !isMissing(text):
			return // a number of its own: this is data
		}
	}
	switch {
	case subheads >= 2 && (gaps > 0 || numbersIn(lower) == 0) && !h.namesCoordinates(lower):
		h.nameGroups(lower)
	case units >= 2 && subheads == 0:
		h.units = lower
	default:
		return
	}
	h.records = append(h.records, lower)
	h.data = h.data[1:]
}

// namesCoordinates reports whether a row could be the header by itself, in which case its names stand.
func (h *header) namesCoordinates(r *record) bool {
	return len(pairings(&header{names: namesIn(r), data: h.data[1:]}, lonLatNames, xyNames)) > 0
}

// inGroup reports whether a column is under a name that spans several.
func (h *header) inGroup(column int) bool {
	spanned := func(i int) bool { return i > 0 && (i >= len(h.names) || h.names[i] == "") && len(h.data[0].at(i)) > 0 }
	return spanned(column) || spanned(column+1)
}

func (h *header) nameGroups(lower *record) {
	names := slices.Concat(h.names, make([]string, max(0, lower.width()-len(h.names))))
	group := ""
	for i, name := range names {
		if name != "" {
			group = name
		}
		if h.inGroup(i) {
			names[i] = strings.TrimSpace(group + " " + strings.TrimSpace(string(lower.at(i))))
		}
	}
	h.names = names
}

var year = regexp.MustCompile(`^(19|20)\d\d$`)

func isYear(text []byte) bool { return year.Match(text) }
