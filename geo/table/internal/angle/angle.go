// Package angle reads degrees, minutes and seconds, and hemispheres, as people write them.
package angle

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// An Angle is a coordinate as it was written.
type Angle struct {
	Degrees float64 // negative only by a minus sign
	Side    Side
	Marked  bool // by more than spaces between numbers: it is surely an angle
}

// The units, and no mark.
const (
	degrees = iota
	minutes
	seconds
	unmarked
)

// Letters are matched in lower case; "s" and "o" may also be a Side.
var unitMarks = map[string]int{
	"°": degrees, "d": degrees, "deg": degrees, "degree": degrees, "degrees": degrees, "o": degrees, "g": degrees, "度": degrees,
	"'": minutes, "m": minutes, "min": minutes, "minute": minutes, "minutes": minutes, "分": minutes,
	`"`: seconds, "s": seconds, "sec": seconds, "second": seconds, "seconds": seconds, "秒": seconds,
}

var (
	lookalikes = strings.NewReplacer(
		"Â°", "°", "Âº", "°", "º", "°", "˚", "°", "⁰", "°", "ᵒ", "°", "∘", "°", "*", "°", "^", "°", "\ufffd", "°",
		"′", "'", "’", "'", "‘", "'", "´", "'", "`", "'", "ʹ", "'", "ʼ", "'", "″", `"`, "”", `"`, "“", `"`, "ʺ", `"`, "˝", `"`, "¨", `"`,
		"−", "-", "–", "-", "с.ш.", "N", "ю.ш.", "S", "в.д.", "E", "з.д.", "W", "с. ш.", "N", "ю. ш.", "S", "в. д.", "E", "з. д.", "W")
	doubledMarks = strings.NewReplacer("''", `"`, "' '", `"`, `""`, `"`)
	markInNumber = regexp.MustCompile(`(\d)([°'"])([.,]\d+)`)            // 36".5
	dotted       = regexp.MustCompile(`^(\D*\d{1,3})\.(\d\d)\.(\d\d)\b`) // 45.30.36 N
	token        = regexp.MustCompile(`\d+(?:[.,]\d+)?|[度分秒]|[A-Za-z\x{c0}-\x{24f}]+|[東东西南北][経經经緯纬]|[^\s\p{Z}]`)
)

// Parse reads such as 45.7°, 45.7N, 45°42'03"N, N 45 42 03, 45-42-03N, 45d42m03s and 45N42.
func Parse(text string) (Angle, bool) {
	const longest = 80
	if len(text) > longest {
		return Angle{}, false
	}
	text = doubledMarks.Replace(lookalikes.Replace(width.Fold.String(text)))
	text = markInNumber.ReplaceAllString(text, "$1$3$2")
	words := token.FindAllString(text, -1)
	if len(words) > 0 && (SideOf(words[0]) != None || SideOf(words[len(words)-1]) != None) {
		// Without a hemisphere, 45.30.36 is likelier a date or a damaged number.
		words = token.FindAllString(dotted.ReplaceAllString(spaceBeforeLetter(text), "$1 $2 $3"), -1)
	}
	r := reading{unit: -1}
	for i, word := range words {
		if !r.take(word, words[i+1:]) {
			return Angle{}, false
		}
	}
	if !r.settle(unmarked) || r.unit < 0 || r.sign != "" && r.Side != None {
		return Angle{}, false
	}
	if r.sign == "-" {
		r.Degrees = -r.Degrees
	}
	// Two bare numbers could be anything; three are degrees, minutes and seconds.
	r.Marked = r.Marked || r.Side != None
	return r.Angle, r.Marked || r.unit == seconds || r.colons
}

func spaceBeforeLetter(text string) string {
	last := len(text) - 1
	if last > 0 && unicode.IsLetter(rune(text[last])) && isDigit(text[last-1]) {
		return text[:last] + " " + text[last:]
	}
	return text
}

// A reading is an angle part of the way through its words.
type reading struct {
	Angle
	sign       string
	pending    string // a number whose unit is not yet known
	unit       int    // of the last number settled
	fractional bool
	colons     bool
	minuteMark string
}

func (r *reading) take(word string, rest []string) bool {
	if isDigit(word[0]) {
		ok := r.settle(unmarked)
		r.pending = word
		return ok
	}
	started := r.pending != "" || r.unit >= 0
	lower := strings.ToLower(word)
	if unit, ok := unitMarks[lower]; ok && r.pending != "" && r.isUnit(word, rest) {
		r.Marked = true
		if unit == minutes {
			r.minuteMark = word
		}
		// 45D30M36S may or may not be south.
		return r.settle(unit) && (word != "S" || r.Side != None || len(rest) > 0)
	}
	if side := SideOf(word); side != None {
		first := r.Side == None
		r.Side = side
		return first && r.settle(unmarked)
	}
	switch {
	case !started && (word == "-" || word == "+") && r.sign == "":
		r.sign = word
		return true
	case len(word) == 2 && lower[0] == 's' && SideOf(word[1:]) != None: // 36sN
		return r.take(word[:1], []string{word[1:]}) && r.take(word[1:], rest)
	case word == ":":
		r.colons = true
		return true
	case word == "-" || word == "_":
		return started && len(rest) > 0
	}
	return word == "." && r.pending == "" || word == "," && r.pending == "" && started
}

// isUnit tells the s of seconds from south, and an o for degrees from east or west.
func (r *reading) isUnit(word string, rest []string) bool {
	switch word {
	case "s":
		return strings.HasPrefix(strings.ToLower(r.minuteMark), "m")
	case "S":
		return r.minuteMark == "M"
	case "o":
		return r.unit < 0 && len(rest) > 0
	}
	return word != "O"
}

// settle adds the pending number, in the unit that its mark or else its position gives.
func (r *reading) settle(marked int) bool {
	if r.pending == "" {
		return true
	}
	unit := r.unit + 1
	if marked == seconds && unit == minutes {
		unit = seconds
	}
	x, err := strconv.ParseFloat(strings.Replace(r.pending, ",", ".", 1), 64)
	mismarked := marked != unmarked && (unit == degrees) != (marked == degrees)
	if err != nil || r.fractional || unit > seconds || mismarked || unit > degrees && x > 60 {
		return false
	}
	r.Degrees += x / math.Pow(60, float64(unit))
	r.unit = unit
	r.fractional = strings.ContainsAny(r.pending, ".,")
	r.pending = ""
	return true
}

var packed = regexp.MustCompile(`^([NSEW]?) ?(\d{2,3})([0-5]\d)([0-5]\d)?(\.\d+)? ?([NSEW]?)$`)

// Unpack spaces out 453036N or W07330, as aviation and NMEA write angles, and returns
// other text as it is. It is for columns known to be degrees: 483000E may be metres.
func Unpack(text string) string {
	parts := packed.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil || parts[1]+parts[6] == "" {
		return text
	}
	return parts[1] + parts[2] + " " + strings.TrimSpace(parts[3]+" "+parts[4]) + parts[5] + parts[6]
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
