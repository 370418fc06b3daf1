package angle

import "strings"

// A Side is a hemisphere.
type Side byte

// The sides.
const (
	None  Side = 0
	North Side = 'N'
	South Side = 'S'
	East  Side = 'E'
	West  Side = 'W'
	// EastOrWest is the letter O: Ost and oost, but also ouest, oeste and ovest.
	EastOrWest Side = 'O'
)

var sides = func() map[string]Side {
	byWord := map[string]Side{}
	for side, words := range map[Side]string{
		North:      "n north northern nord norte noord nb lu nördlich nördliche 北緯 北纬 с",
		South:      "s south southern sud süd sur sul zuid z zb ls südlich südliche 南緯 南纬 ю",
		East:       "e east eastern est este leste l ost oost ol bt östlich östliche 東経 東經 东经 в",
		West:       "w west western ouest oeste ovest wl bb westlich westliche 西経 西經 西经 з",
		EastOrWest: "o",
	} {
		for word := range strings.FieldsSeq(words) {
			byWord[word] = side
		}
	}
	return byWord
}()

// SideOf returns the hemisphere that a letter or a word names, or None.
func SideOf(word string) Side { return sides[strings.ToLower(strings.Trim(word, " .°"))] }

// OfLatitude reports whether s is north or south.
func (s Side) OfLatitude() bool { return s == North || s == South }

// Negative reports whether s is south or west.
func (s Side) Negative() bool { return s == South || s == West }
