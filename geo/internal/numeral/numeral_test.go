package numeral

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"
)

var unambiguous = map[string]float64{
	"12": 12, " -0.5 ": -0.5, "−3": -3, "1e3": 1000, "1,5E-1": 0.15, "5.": 5, "0,123": 0.123, "1234,567": 1234.567, "1.234": 1.234,
	"1,234.5": 1234.5, "1.234,5": 1234.5, "1,234,567": 1234567, "1.234.567": 1234567, "12,34,567": 1234567,
	"1 234,5": 1234.5, "1\u202f234": 1234, "1'234.5": 1234.5,
}

func TestParse(t *testing.T) {
	for text, want := range unambiguous {
		if got, err := Parse(text, 0); got != want || err != nil {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "e5", "1e", "1,2,3", "12.34.567", "1 23", "1,234 567", "NaN", "Inf", "0x1p2", "1_000", "2024-01-02", "1.2.2024"} {
		if got, err := Parse(text, 0); !errors.Is(err, ErrSyntax) {
			t.Errorf("Parse(%q) = %v, %v; want it refused", text, got, err)
		}
	}
	for text, marks := range map[string]Mark{"1,234": 0, "-12,000": Point | Comma, "1.234": Point | Comma} {
		if got, err := Parse(text, marks); !errors.Is(err, ErrAmbiguous) {
			t.Errorf("Parse(%q, %d) = %v, %v; want it ambiguous", text, marks, got, err)
		}
	}
}

// FuzzParse checks that the two marks mirror each other, and that plain numbers read as strconv reads them.
func FuzzParse(f *testing.F) {
	for text := range unambiguous {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		Shown(text)
		got, err := Parse(text, Point)
		if math.IsNaN(got) || err == nil && math.IsInf(got, 0) {
			t.Fatalf("Parse(%q) = %v", text, got)
		}
		if want, plainErr := strconv.ParseFloat(text, 64); plainErr == nil && strings.Trim(text, "0123456789+-.eE") == "" && (err != nil || got != want) {
			t.Fatalf("Parse(%q) = %v, %v; want %v", text, got, err, want)
		}
		mirrored := strings.NewReplacer(".", ",", ",", ".").Replace(text)
		if other, otherErr := Parse(mirrored, Comma); otherErr == nil && (err != nil || other != got) {
			t.Fatalf("%q is %v, but %q is %v, %v", mirrored, other, text, got, err)
		}
	})
}
