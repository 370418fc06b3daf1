package facility

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/projection"
)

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

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// inputPaths lists the files that no output may replace.
func (r *request) inputPaths() []string {
	var paths []string
	add := func(source Source, wanted string) {
		if source.Reader == nil && source.Path != "" && source.Path != "-" {
			path, _ := locate(source, wanted)
			paths = append(paths, path)
		}
	}
	add(r.Input, "assignments")
	add(r.Candidates, "sites")
	add(r.Existing, "sites")
	add(r.Sites, "sites")
	add(r.Boundary, "areas")
	if isFile(r.CRS) {
		paths = append(paths, r.CRS)
	}
	return paths
}

func (r *request) readOptions() geo.ReadOptions {
	return geo.ReadOptions{
		CRS: r.CRS, Planar: r.Planar, Lon: r.Lon, Lat: r.Lat,
		Layer: r.Layer, Encoding: r.Encoding, Decimal: r.Decimal, SkipInvalid: r.SkipInvalid,
	}
}

// An opener reads one source with the given options.
type opener func(geo.ReadOptions) (*geo.Layer, error)

// opener returns the way to read a source. A stream is kept in memory if it may be read again.
func (r *request) opener(ctx context.Context, source Source, wanted string, again bool) (opener, error) {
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
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return func(options geo.ReadOptions) (*geo.Layer, error) {
		return file.Read(ctx, name, bytes.NewReader(data), options)
	}, nil
}

func (r *request) readInput(ctx context.Context) (*geo.Layer, error) {
	open, err := r.opener(ctx, r.Input, "assignments", false)
	if err != nil {
		return nil, err
	}
	return open(r.readOptions())
}

// readFurther reads a file other than the input. The options for reading
// describe the input, and would misread a file that is clear by itself, such as
// an earlier result. So they are used only as far as the file needs them.
func (r *request) readFurther(ctx context.Context, source Source, wanted string) (*geo.Layer, error) {
	plain := geo.ReadOptions{Planar: r.Planar, Decimal: r.Decimal, SkipInvalid: r.SkipInvalid, KeepPolygons: wanted == "areas"}
	placed := plain
	placed.CRS = r.CRS
	named := placed
	named.Lon, named.Lat, named.Encoding = r.Lon, r.Lat, r.Encoding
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
		if err == nil && options.Encoding != r.Encoding && !strings.HasPrefix(layer.Encoding, "UTF") {
			options.Encoding = r.Encoding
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
func (r *request) sharesDatum(layer *geo.Layer) bool {
	crs, err := projection.ParseCRS(r.CRS)
	return r.CRS != "" && err == nil && crs.Geographic() && strings.HasSuffix(layer.CRS, "(assumed)")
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
