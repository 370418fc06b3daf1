package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
)

func TestALargeTableIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	for _, odd := range []string{"", "gap,1,,\n", "short,1,5\n", "wide,1,5,45,extra\n", "bad,x,y,45\n", "real,2.5,5,45\n"} {
		random := rand.New(rand.NewPCG(1, 1))
		var text strings.Builder
		text.WriteString("name,n,lon,lat\n")
		for i := range 9000 { // several blocks
			if fmt.Fprintf(&text, "shop %d,%d,%.5f,%.5f\n", i, i%7, random.Float64(), 45+random.Float64()); i == 1500 {
				text.WriteString(odd)
			}
		}
		read := func(threads int, skip bool) string {
			layer, err := ReadCSV(t.Context(), "t.csv", strings.NewReader(text.String()), geo.ReadOptions{Threads: threads, SkipInvalid: skip})
			if err != nil {
				return err.Error()
			}
			return fmt.Sprint(layer.Points, layer.Fields(), layer.Texts(0), layer.Texts(1), layer.Warnings, layer.Row(8000))
		}
		for _, skip := range []bool{false, true} {
			if got, want := read(3, skip), read(1, skip); got != want {
				t.Errorf("%q: %.200s, want %.200s", odd, got, want)
			}
		}
	}
}
