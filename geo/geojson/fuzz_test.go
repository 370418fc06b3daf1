package geojson

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

// FuzzRead checks that whatever is read is on the globe, is written as valid
// JSON, and reads back the same.
func FuzzRead(f *testing.F) {
	for _, form := range forms {
		f.Add(form.text, false)
	}
	for text := range refusals {
		f.Add(text, true)
	}
	f.Fuzz(func(t *testing.T, text string, planar bool) {
		checkMending(t, text)
		checkQuickReader(t, "["+strings.Repeat(" ", 64<<10)+`{"type":"Point","coordinates":[1,2]},`+text+"]")
		layer, err := read(text, geo.ReadOptions{Planar: planar, KeepPolygons: true, SkipInvalid: len(text)%2 == 0})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "in.geojson") || strings.ContainsAny(err.Error(), "\n\x1b") {
				t.Fatalf("error %q", err)
			}
			return
		}
		layer.Summarize()
		for _, p := range layer.Points {
			if !planar && !(math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90) {
				t.Fatalf("%v is off the globe", p)
			}
		}
		once := written(t, layer)
		if !json.Valid([]byte(once)) {
			t.Fatalf("wrote %q", once)
		}
		again, err := read(once, geo.ReadOptions{Planar: true})
		if err != nil {
			t.Fatalf("%q: %v", once, err)
		}
		if twice := written(t, again); twice != once {
			t.Fatalf("wrote %q, then %q", once, twice)
		}
	})
}

func written(t *testing.T, layer *geo.Layer) string {
	var out bytes.Buffer
	if err := Write(context.Background(), &out, nil, geotest.Table("rows", layer)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// checkMending checks that valid JSON keeps its meaning wherever the chunks end.
func checkMending(t *testing.T, text string) {
	var want bytes.Buffer
	if json.Compact(&want, []byte(text)) != nil {
		return
	}
	for _, source := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		mended, err := io.ReadAll(&lenient{source: bufio.NewReaderSize(source, 16+len(text)%5), room: math.MaxInt32})
		var got bytes.Buffer
		if err == nil && (json.Compact(&got, mended) != nil || got.String() != want.String()) {
			t.Fatalf("%q became %q", text, mended)
		}
	}
}

func TestMendingDoesNotDependOnChunks(t *testing.T) {
	const text, want = `[NaN,-1,-Infinity , "\\",",]\"N" ,  ]`, `["\u004EaN",-1,"-\u0049nfinity","\\",",]\"N"]`
	for shift := range 40 {
		source := bufio.NewReaderSize(strings.NewReader(strings.Repeat(" ", shift)+text), 16+shift%3)
		mended, err := io.ReadAll(&lenient{source: source, room: 1000})
		if got := strings.ReplaceAll(string(mended), " ", ""); err != nil || got != want {
			t.Errorf("shifted by %d: %s, %v", shift, got, err)
		}
	}
}
