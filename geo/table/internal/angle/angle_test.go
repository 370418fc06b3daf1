package angle

import (
	"math"
	"testing"
)

func TestOneAngleSpelledManyWays(t *testing.T) {
	for _, text := range []string{
		`45°30'36"S`, `45° 30′ 36″ S`, `S45°30'36"`, `45º30´36´´S`, `45˚30’36”S`, `45 30’ 36.0’’S`, `45 30 36 S`, "s 45 30 36",
		"45:30:36S", "45-30-36S", "45_30_36_S", "45.30.36S", "45.30.36 S", "45d30m36sS", "45d 30m 36s South", `45d30'36"S`,
		`45 deg 30' 36.00" S`, "45 degrees 30 minutes 36 seconds south", `45*30'36"s`, `45o30'36"S`, `45Â°30'36"S`, `45°30'36""S`,
		`45°30'36",0 S`, "45°30.6'S", "45°30,6' Sur", "45°30'.6S", "45S30.6", `45S 30' 36"`, "45.51s", "45,51° S", "南緯45度30分36秒",
		`45°30′36″ ю. ш.`, `４５°３０＇３６＂Ｓ`, `45°30'36'S`, `45°, 30', 36" S`, `45° 30' 36" S.`, `45°30'36" LS`,
		Unpack("453036S"), Unpack("S4530.6"), Unpack("0453036.0S"),
	} {
		if a, ok := Parse(text); !ok || a.Side != South || math.Abs(a.Degrees-45.51) > 1e-12 {
			t.Errorf("%s: got %+v, %v", text, a, ok)
		}
	}
}

func TestAnglesWithoutAHemisphere(t *testing.T) {
	for text, want := range map[string]float64{
		"-0°30′": -0.5, "45,5°": 45.5, "−45 30 36": -45.51, "45:30": 45.5, "45d30m36s": 45.51, `45° 36"`: 45.01, "+45 30'": 45.5,
	} {
		if a, ok := Parse(text); !ok || a.Side != None || math.Abs(a.Degrees-want) > 1e-12 {
			t.Errorf("%s: got %+v, %v", text, a, ok)
		}
	}
}

func TestWhatIsNoAngle(t *testing.T) {
	for _, text := range []string{
		"", "45°70'N", "-45°S", "45.5°30'N", "45 30", "north", "1.2.3N", "45°N S", "30'", "45° 30°", "1 2 3 4 N", "45D30M36S",
		"12.05.26", "45 m", "45°-", "45°30'x",
	} {
		if a, ok := Parse(text); ok {
			t.Errorf("%s was read as %+v", text, a)
		}
	}
}

func TestPairs(t *testing.T) {
	for _, text := range []string{
		"48.5, 2.25", "48.5,2.25", "48.5 2.25", "(48.5, 2.25)", "[48.5,2.25]", "48,5; 2,25", "48,5, 2,25", "48,5,2,25", "48,5 2,25", "48.5/2.25",
		"geo:48.5,2.25", "48.5 2.25 35.0 4.9", "1 Main St\nTown, ST 12345\n(48.5, 2.25)", `48°30'N 2°15'E`, "N 48 30 00 E 2 15 00",
		"48 30 N, 2 15 E", "48.5° N, 2.25° E", "48.5°, 2.25°", "48°30' 2°15'",
	} {
		if pair, ok := ParsePair(text); !ok || pair[0].Degrees != 48.5 || pair[1].Degrees != 2.25 {
			t.Errorf("%q: got %+v, %v", text, pair, ok)
		}
	}
	for _, text := range []string{"48.5", "1,2,3", "48N 2S", `48°30'N`, "48°30'", "a, b", "12/05/2026", "48.5 N"} {
		if pair, ok := ParsePair(text); ok {
			t.Errorf("%q was read as %+v", text, pair)
		}
	}
}

func FuzzParsePair(f *testing.F) {
	for _, seed := range []string{`48°30'1".5N 2d15m3sO`, "(1,5; -2,5)", "45.30.36S/1W2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		pair, _ := ParsePair(text)
		one, _ := Parse(Unpack(text))
		if sum := pair[0].Degrees + pair[1].Degrees + one.Degrees; math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("%q gives %v and %v", text, pair, one)
		}
	})
}
