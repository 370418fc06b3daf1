package numeral

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestSimpleGivesTheBitsOfStrconv(t *testing.T) {
	const letters = "01234567890123456789012345678901234567890123456789..-e+ "
	random, read := rand.New(rand.NewPCG(1, 1)), 0
	for range 200000 {
		text := make([]byte, random.IntN(20))
		for i := range text {
			text[i] = letters[random.IntN(len(letters))]
		}
		if got, ok := Simple(text); ok {
			if want, err := strconv.ParseFloat(string(text), 64); err != nil || math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%q is %v, want %v, %v", text, got, want, err)
			}
			read++
		}
	}
	if read < 50000 {
		t.Errorf("only %d numbers were read", read)
	}
}

func TestNoCurrencyIsTakenForAWord(t *testing.T) {
	for word := range currencyWords {
		if IsWord([]byte(word + " 5")) {
			t.Errorf("%s is taken for a word", word)
		}
	}
}
