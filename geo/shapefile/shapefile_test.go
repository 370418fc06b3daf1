package shapefile

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

var background = context.Background()

func TestShapes(t *testing.T) {
	line := []orb.Point{{0, 0}, {4, 0}}
	zAndM := make([]byte, 64)
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"null":         {pack(little, nullShape), ""},
		"empty point":  {point(-math.MaxFloat64, -math.MaxFloat64), ""},
		"NaN point":    {point(math.NaN(), math.NaN()), ""},
		"point Z":      {pack(little, 11, 1.0, 2.0, 3.0, 4.0), "1 (1 2)"},
		"point M":      {pack(little, 21, 1.0, 2.0, 3.0), "1 (1 2)"},
		"multipoint Z": {pack(little, 18, [4]float64{}, 2, line, zAndM), "1 (2 0)"},
		"multipoint M": {pack(little, 28, [4]float64{}, 2, line), "1 (2 0)"},
		"line Z":       {append(parted(13, nil, line), zAndM...), "1 (2 0)"},
		"line M":       {parted(23, nil, line, []orb.Point{{0, 2}, {4, 2}}), "1 (2 1)"},
		"no parts":     {parted(polygonShape, nil), ""},
		"polygon Z":    {append(parted(15, nil, square(0, 0, 2)), zAndM...), "1 (1 1)"},
		"polygon M":    {parted(25, nil, square(0, 0, 2)), "1 (1 1)"},
		"strip":        {parted(31, []int32{0}, []orb.Point{{0, 0}, {0, 2}, {2, 0}, {2, 2}}), "1 (1 1)"},
		"fan":          {parted(31, []int32{1}, square(0, 0, 2)[:4]), "1 (1 1)"},
		"patch rings":  {parted(31, []int32{2, 3}, square(0, 0, 6), square(1, 1, 2)), "1 (3.125 3.125)"},
	} {
		if got := geotest.Rows(shapes(c.content).mustRead(t)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestRingsNestWhicheverWayTheyTurn(t *testing.T) {
	for turns := range 16 {
		rings := [][]orb.Point{square(3, 3, 1), square(20, 0, 2), square(2, 2, 4), square(0, 0, 10)} // islet, island, lake, land
		for i := range rings {
			if turns>>i&1 == 1 {
				reversed(rings[i])
			}
		}
		got := shapes(parted(polygonShape, nil, rings...)).mustRead(t).Polygons
		want := orb.MultiPolygon{{rings[3], rings[2]}, {rings[1]}, {rings[0]}}
		if !got.Equal(want) {
			t.Errorf("turns %04b: got %v", turns, got)
		}
	}
}

func TestVeryManyRingsNestAsFewDo(t *testing.T) {
	var parts []orb.LineString
	for i := range 300 {
		x := float64(20 * i)
		parts = append(parts, square(x, 0, 10), reversed(square(x+1, 1, 8)), square(x+2, 2, 6), reversed(square(x+3, 3, 4)))
	}
	careful, quick := nestRings(parts, 1), nestRings(parts, carefulWork)
	if len(careful) != 600 || !quick.Equal(careful) {
		t.Errorf("%d polygons by testing every ring, %d by the way they turn", len(careful), len(quick))
	}
}

func zipped(t *testing.T, fsys fs.FS) fs.FS {
	t.Helper()
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	if err := errors.Join(w.AddFS(fsys), w.Close()); err != nil {
		t.Fatal(err)
	}
	r, err := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestUntidyFiles(t *testing.T) {
	for name, change := range map[string]func(f files){
		"no index":           func(f files) { delete(f, ".shx") },
		"empty index":        func(f files) { f[".shx"] = nil },
		"cut index":          func(f files) { f[".shx"] = f[".shx"][:108] },
		"padding":            func(f files) { delete(f, ".shx"); f[".shp"] = append(f[".shp"], make([]byte, 30)...) },
		"length never set":   func(f files) { delete(f, ".shx"); big.PutUint32(f[".shp"][24:], 50) },
		"length far too big": func(f files) { delete(f, ".shx"); big.PutUint32(f[".shp"][24:], math.MaxUint32) },
		"row count zero":     func(f files) { little.PutUint32(f[".dbf"][4:], 0) },
		"row count too big":  func(f files) { little.PutUint32(f[".dbf"][4:], math.MaxUint32) },
		"no end mark":        func(f files) { f[".dbf"] = f[".dbf"][:len(f[".dbf"])-1] },
		"moved record": func(f files) {
			big.PutUint32(f[".shx"][100:], uint32(len(f[".shp"])/2))
			f[".shp"] = append(f[".shp"], f[".shp"][100:128]...)
			copy(f[".shp"][108:], point(9, 9))
		},
	} {
		f := three()
		change(f)
		for _, fsys := range []fs.FS{f.fs(), zipped(t, f.fs())} {
			layer, err := Read(background, "t", fsys, "t.shp", geo.ReadOptions{Planar: true})
			if err != nil {
				t.Errorf("%s: %v", name, err)
			} else if got := geotest.Rows(layer); got != threeRows {
				t.Errorf("%s: got\n%s", name, got)
			}
		}
	}
}

func TestNamesInAnyCase(t *testing.T) {
	f := three()
	fsys := fstest.MapFS{"a b/Town.v2.SHP": {Data: f[".shp"]}, "a b/town.V2.Dbf": {Data: f[".dbf"]}, "a b/town.dbf": {}}
	for _, path := range []string{"a b/Town.v2.SHP", "a b/town.V2.Dbf"} {
		layer, err := Read(background, "t", fsys, path, geo.ReadOptions{Planar: true})
		if err != nil || geotest.Rows(layer) != threeRows {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestDeletedRowsAndNullShapes(t *testing.T) {
	layer := shapes(point(1, 2), point(3, 4), pack(little, nullShape), point(5, 6)).
		withTable(3, 0, []testField{{"n", 'C', 1, 0}}, " a", "*b", " c", " d").mustRead(t)
	if got := geotest.Rows(layer); got != "1 (1 2) n=\"a\"\n3 (5 6) n=\"d\"" || layer.Skipped != 1 {
		t.Errorf("%d skipped, and\n%s", layer.Skipped, got)
	}
}

func TestDamageIsRefusedInLittleMemory(t *testing.T) {
	only := func(content []byte) func(files) {
		return func(f files) { f[".shp"] = shapes(content)[".shp"] }
	}
	for _, c := range []struct {
		change func(files)
		want   string
	}{
		{func(f files) { delete(f, ".shp") }, "is missing"},
		{func(f files) { f[".shp"] = []byte("<html>") }, "header"},
		{func(f files) { f[".shp"] = f[".shp"][:170] }, "row 3: the .shp file ends"},
		{func(f files) { f[".shp"] = f[".shp"][:156] }, "row 3: the .shp file ends"},
		{func(f files) { f[".shp"] = f[".shp"][:156]; delete(f, ".shx") }, "2 shapes but the .dbf file has 3 rows"},
		{func(f files) { f[".dbf"] = f[".dbf"][:len(f[".dbf"])-4] }, "only 2 rows"},
		{func(f files) { f[".dbf"] = f[".dbf"][:20] }, "no sound header"},
		{func(f files) { f[".dbf"][48] = 200 }, "no sound header"},
		{func(f files) { big.PutUint32(f[".shp"][104:], 100<<20) }, "row 1: the .shp file ends"},
		{func(f files) { big.PutUint32(f[".shp"][104:], math.MaxUint32) }, "limit"},
		{func(f files) { big.PutUint32(f[".shx"][100:], 3) }, ".shx"},
		{func(f files) {
			delete(f, ".dbf")
			f[".shp"] = shapes(append(point(1, 2), make([]byte, 1000)...))[".shp"]
			f[".shx"] = withHeader(bytes.Repeat(f[".shx"][100:108], 100))
		}, "over and over"},
		{only(pack(little, 7)), "no shape type 7"},
		{only(pack(little, multiPointShape, [4]float64{}, math.MaxInt32)), "more points"},
		{only(pack(little, polygonShape, [4]float64{}, math.MaxInt32, -1)), "more points"},
		{only(pack(little, polygonShape, [4]float64{}, 1, 1, 5, 0.0, 0.0)), "out of order"},
	} {
		f := three()
		c.change(f)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := f.read(geo.ReadOptions{})
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), "t.shp: ") {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 2<<20 {
			t.Errorf("%q took %d bytes", c.want, used)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(background)
	cancel()
	if _, err := Read(ctx, "t", three().fs(), "t.shp", geo.ReadOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	rings := parted(polygonShape, nil, square(0, 0, 6), square(1, 1, 2))
	patch := parted(multiPatchShape, []int32{1, 2}, square(0, 0, 6), square(1, 1, 2))
	mixed := shapes(rings, patch, pack(little, 8, [4]float64{}, 1, 1.0, 2.0))
	f.Add(mixed[".shp"], mixed[".shx"], three()[".dbf"], []byte(nil), "UTF-8")
	for _, c := range typeCases {
		s := c.files()
		f.Add(s[".shp"], []byte(nil), s[".dbf"], slices.Concat(s[".dbt"], s[".fpt"]), "")
	}
	f.Fuzz(func(t *testing.T, shp, shx, dbf, memo []byte, cpg string) {
		s := files{".shp": shp, ".shx": shx, ".dbf": dbf, ".dbt": memo, ".cpg": []byte(cpg)}
		if len(dbf) == 0 {
			delete(s, ".dbf")
		} else if dbf[0]&0xf0 == 0x30 {
			s[".fpt"] = memo
		}
		if layer, err := s.read(geo.ReadOptions{KeepPolygons: true}); err == nil {
			geotest.CheckValues(t, layer)
		}
	})
}
