package matrix

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

const noKey = -1

// An index finds the keys of the points, or of the sites, as a matrix spells them.
type index struct {
	Places
	distinct []string
	keyOf    []int32          // by point or site
	byText   map[string]int32 // and, as they are met, other spellings and keys that match nothing
	byNumber map[string]int32 // noKey where two keys are the same number, as 01 and 1 are

	lastText string // tables repeat a key row after row
	lastKey  int32
}

func newIndex(places Places) *index {
	x := &index{Places: places, byText: make(map[string]int32, len(places.Keys)), byNumber: map[string]int32{}, lastKey: noKey}
	for _, text := range places.Keys {
		text = strings.TrimSpace(text)
		key, known := x.byText[text]
		if !known {
			key = int32(len(x.distinct))
			x.byText[text] = key
			x.distinct = append(x.distinct, text)
			x.addNumber(text, key)
		}
		x.keyOf = append(x.keyOf, key)
	}
	x.byText[""] = noKey
	return x
}

func (x *index) addNumber(text string, key int32) {
	if number, ok := asNumber(text); ok {
		if _, taken := x.byNumber[number]; taken {
			key = noKey
		}
		x.byNumber[number] = key
	}
}

// mostStrays bounds the memory spent on keys that match nothing.
const mostStrays = 1 << 20

// find matches trimmed text exactly, or else as a number.
func (x *index) find(text []byte) int32 {
	if string(text) == x.lastText {
		return x.lastKey
	}
	key, known := x.byText[string(text)]
	if !known {
		key = x.findNumber(string(text))
		if len(x.byText) < 2*len(x.distinct)+mostStrays {
			x.byText[string(text)] = key
		}
	} else if key != noKey && x.distinct[key] == string(text) {
		x.lastText, x.lastKey = x.distinct[key], key
	}
	return key
}

func (x *index) findNumber(text string) int32 {
	if number, ok := asNumber(text); ok {
		if key, known := x.byNumber[number]; known {
			return key
		}
	}
	return noKey
}

var decimal = regexp.MustCompile(`^[-+]?\d{1,40}(\.\d{0,40})?([eE][-+]?\d\d?)?$`)

// asNumber spells 007, 7.0 and R's 7e+00 alike. It is exact, as ids outgrow a float64.
func asNumber(text string) (string, bool) {
	if !decimal.MatchString(text) {
		return "", false
	}
	number, ok := new(big.Rat).SetString(text)
	if !ok {
		return "", false
	}
	return number.RatString(), true
}

// A sample counts different keys, and keeps the first few for a message.
type sample struct {
	seen  map[string]bool
	first []string
}

func (s *sample) add(key []byte) {
	const shown = 5
	if s.seen[string(key)] || len(s.seen) == mostStrays {
		return
	}
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	s.seen[string(key)] = true
	if len(s.first) < shown {
		s.first = append(s.first, fmt.Sprintf("%.40q", key))
	}
}

func sampleOf(keys []string) *sample {
	var s sample
	for _, key := range keys {
		s.add([]byte(key))
	}
	return &s
}

func (s *sample) String() string {
	list, more := strings.Join(s.first, ", "), len(s.seen)-len(s.first)
	switch {
	case len(s.seen) == 0:
		return "none"
	case len(s.seen) == mostStrays:
		return fmt.Sprintf("%s and at least %d more", list, more)
	case more > 0:
		return fmt.Sprintf("%s and %d more", list, more)
	}
	return list
}

// countsRows reports whether the keys are 1, 2, 3 and so on.
func (x *index) countsRows() bool {
	for i, key := range x.keyOf {
		if x.distinct[key] != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}
