package load

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection"
)

// Source is a layer to read, as in package facility.
type Source struct {
	Path   string
	Reader io.Reader
}

// Given reports whether there is a layer.
func (s Source) Given() bool { return s.Path != "" || s.Reader != nil }

// A Reader opens sources with the user's options for reading.
type Reader struct {
	Reading geo.ReadOptions
	Stdin   io.Reader // what the path "-" reads
}

// locate finds the file behind a source, and the layer in it if the source
// names one. In an output folder that is the file of the wanted layer.
func locate(source Source, wanted string) (path, layer string) {
	path = source.Path
	if isFile(filepath.Join(path, wanted+".geojson")) {
		return filepath.Join(path, wanted+".geojson"), ""
	}
	if colon := strings.LastIndexByte(path, ':'); colon > 0 && !isFile(path) && isFile(path[:colon]) {
		return path[:colon], path[colon+1:]
	}
	return path, ""
}

// Locate splits a source's path into a file and, if it names one, a layer.
func (s Source) Locate() (path, layer string) { return locate(s, "") }

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// Paths lists the files that a run reads, and that no output may replace.
func (s *Spec) Paths() []string {
	var paths []string
	add := func(source Source, wanted string) {
		if source.Reader == nil && source.Path != "" && source.Path != "-" {
			path, _ := locate(source, wanted)
			paths = append(paths, path)
		}
	}
	add(s.Input, "assignments")
	add(s.Candidates, "sites")
	add(s.Existing, "sites")
	add(s.Sites, "sites")
	add(s.Boundary, "areas")
	add(s.Roads, "roads")
	add(s.Matrix, "matrix")
	if isFile(s.Reading.CRS) {
		paths = append(paths, s.Reading.CRS)
	}
	return paths
}

// An opener reads one source with the given options.
type opener func(geo.ReadOptions) (*geo.Layer, error)

// opener returns the way to read a source. A stream is kept in memory if it may be read again.
func (r Reader) opener(ctx context.Context, source Source, wanted string, again bool) (opener, error) {
	if source.Reader == nil && source.Path == "-" {
		source = Source{Path: "stdin", Reader: r.Stdin}
	}
	if source.Reader == nil {
		path, named := locate(source, wanted)
		return func(options geo.ReadOptions) (*geo.Layer, error) {
			options.Layer = cmp.Or(named, options.Layer)
			if options.Layer == "" && strings.EqualFold(filepath.Ext(path), ".gpkg") {
				ours := options // a GeoPackage that Plan.Write made has a layer for each purpose
				ours.Layer = wanted
				if layer, err := file.Open(ctx, path, ours); err == nil && hasFields(layer, "site_id") {
					return layer, nil
				}
			}
			return file.Open(ctx, path, options)
		}, nil
	}
	name := cmp.Or(source.Path, wanted)
	if !again {
		return func(options geo.ReadOptions) (*geo.Layer, error) { return file.Read(ctx, name, source.Reader, options) }, nil
	}
	data, err := io.ReadAll(source.Reader)
	if err != nil {
		return nil, message.Errorf("%v: %w", message.Layer(name), err)
	}
	return func(options geo.ReadOptions) (*geo.Layer, error) {
		return file.Read(ctx, name, bytes.NewReader(data), options)
	}, nil
}

// Main reads the layer that the options for reading describe.
func (r Reader) Main(ctx context.Context, source Source) (*geo.Layer, error) {
	open, err := r.opener(ctx, source, "assignments", false)
	if err != nil {
		return nil, err
	}
	return open(r.Reading)
}

// Further reads a file other than the input. The options for reading
// describe the input, and would misread a file that is clear by itself, such as
// an earlier result. So they are used only as far as the file needs them.
func (r Reader) Further(ctx context.Context, source Source, wanted string) (*geo.Layer, error) {
	plain := geo.ReadOptions{Planar: r.Reading.Planar, Decimal: r.Reading.Decimal, SkipInvalid: r.Reading.SkipInvalid, KeepPolygons: wanted == "areas", Threads: r.Reading.Threads}
	plain.KeepLines, plain.KeepUnplaced = wanted == "roads", r.Reading.KeepUnplaced && (wanted == "sites" || wanted == "assignments")
	placed := plain
	placed.CRS = r.Reading.CRS
	named := placed
	named.Lon, named.Lat, named.Encoding = r.Reading.Lon, r.Reading.Lat, r.Reading.Encoding
	attempts := slices.Compact([]geo.ReadOptions{plain, placed, named})

	open, err := r.opener(ctx, source, wanted, len(attempts) > 1)
	if err != nil {
		return nil, err
	}
	var first error
	for _, options := range attempts {
		layer, err := open(options)
		if err == nil && options.CRS == "" && r.sharesDatum(layer) {
			continue
		}
		if err == nil && options.Encoding != r.Reading.Encoding && !strings.HasPrefix(layer.Encoding, "UTF") {
			options.Encoding = r.Reading.Encoding
			layer, err = open(options)
		}
		if err == nil {
			return layer, nil
		}
		if first == nil || options == placed { // the user who gave --crs is not to be asked for it
			first = err
		}
	}
	return nil, first
}

// sharesDatum reports whether a layer has degrees of no stated datum, and --crs names one for the input's.
func (r Reader) sharesDatum(layer *geo.Layer) bool {
	crs, err := projection.ParseCRS(r.Reading.CRS)
	return r.Reading.CRS != "" && err == nil && crs.Geographic() && strings.HasSuffix(layer.CRS, "(assumed)")
}

func hasFields(layer *geo.Layer, names ...string) bool {
	fields := layer.Fields()
	for _, name := range names {
		if !slices.ContainsFunc(fields, func(c geo.Column) bool { return c.Name == name }) {
			return false
		}
	}
	return true
}
