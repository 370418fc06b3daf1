package table

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/geokm/geokm/geo/internal/numeral"
)

func TestShortCutForPlainNumbersChangesNothing(t *testing.T) {
	const letters = "00123456789012345678901234567890123456789...,-+ e$"
	random, plain := rand.New(rand.NewPCG(1, 1)), 0
	for range 100000 {
		text := make([]byte, random.IntN(12))
		for i := range text {
			text[i] = letters[random.IntN(len(letters))]
		}
		got, want := parseNumber(text), parseAnyNumber(text)
		for _, mark := range []numeral.Mark{numeral.Point, numeral.Comma} {
			a, _ := got.value(mark)
			b, _ := want.value(mark)
			if a != b || string(got.appendJSON(nil, mark)) != string(want.appendJSON(nil, mark)) {
				t.Fatalf("%q is %v, want %v", text, a, b)
			}
		}
		plain += count(got.plain)
		if got.plain = false; !reflect.DeepEqual(got, want) {
			t.Fatalf("%q is %+v, want %+v", text, got, want)
		}
	}
	if plain < 20000 {
		t.Errorf("only %d numbers were plain", plain)
	}
}
