package angle

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	// Open-data portals put the pair in brackets, on the last line of an address.
	bracketedEnd = regexp.MustCompile(`(?s)^(?:.*\n)?\s*[(\[{]([^()\[\]{}]*)[)\]}]$`)
	// A height and an accuracy may follow.
	plainPair  = regexp.MustCompile(`^([-+]?\d+\.\d+)[ ,;]+([-+]?\d+\.\d+)(?:[ ,;]+-?\d+(?:\.\d+)?){0,2}$`)
	plainAngle = regexp.MustCompile(`^[-+]?\d+(?:[.,]\d+)?$`)
)

// ParsePair reads two coordinates from one text, in the order written: "48.8, 2.3",
// "(48.8 2.3)", "48,8; 2,3" or `48°51'N 2°21'E`. Text that splits in two ways is refused.
func ParsePair(text string) (pair [2]Angle, ok bool) {
	const longestAddress, longest = 400, 100
	if len(text) > longestAddress {
		return pair, false
	}
	text = strings.TrimPrefix(strings.TrimSpace(text), "geo:")
	if strings.ContainsAny(text, ")]}") {
		text = strings.TrimSpace(bracketedEnd.ReplaceAllString(text, "$1"))
	}
	if len(text) > longest {
		return pair, false
	}
	if parts := plainPair.FindStringSubmatch(text); parts != nil {
		return parseHalves(parts[1], parts[2])
	}
	for _, separator := range []string{";", "/", "|", ", ", ",", " "} {
		for at := range len(text) {
			if !strings.HasPrefix(text[at:], separator) {
				continue
			}
			split, valid := parseHalves(text[:at], text[at+len(separator):])
			if valid && ok && split != pair {
				return pair, false
			}
			if valid {
				pair, ok = split, true
			}
		}
		if ok {
			return pair, true
		}
	}
	return pair, false
}

func parseHalves(first, second string) (pair [2]Angle, ok bool) {
	for i, text := range []string{first, second} {
		text = strings.Replace(strings.TrimSpace(text), "−", "-", 1)
		if plainAngle.MatchString(text) {
			pair[i].Degrees, _ = strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		} else if pair[i], ok = Parse(text); !ok {
			return pair, false
		}
	}
	a, b := pair[0], pair[1]
	if a.Side == None || b.Side == None {
		return pair, a.Side == b.Side && a.Marked == b.Marked
	}
	return pair, a.Side.OfLatitude() != b.Side.OfLatitude()
}
