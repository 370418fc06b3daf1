// Package file reads a layer from a file of any format, and writes files whole
// or not at all.
package file

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/geopackage"
	"github.com/geokm/geokm/geo/kml"
	"github.com/geokm/geokm/geo/shapefile"
	"github.com/geokm/geokm/geo/table"
)

// Open reads the layer at path, which may be a file, a pipe, a zip or a folder.
// The layer may have no points. Errors name the file.
func Open(ctx context.Context, path string, options geo.ReadOptions) (*geo.Layer, error) {
	options, err := withCRSFile(options)
	if err != nil {
		return nil, err
	}
	return open(ctx, source{name: path, path: path}, options)
}

// Read is Open for a stream, such as standard input. Errors call it name.
func Read(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	options, err := withCRSFile(options)
	if err != nil {
		return nil, err
	}
	return read(ctx, source{name: name}, r, options)
}

// A source is where some bytes come from.
type source struct {
	name   string      // for messages, and for its suffix
	path   string      // of the plain file that holds just these bytes, if there is one
	packed int         // how many zips and gzips it is inside
	scan   *table.Scan // takes a table's rows, and leaves its layer empty
}

func open(ctx context.Context, s source, options geo.ReadOptions) (*geo.Layer, error) {
	f, err := os.Open(s.path)
	if errors.Is(err, fs.ErrNotExist) && strings.Contains(s.path, "://") {
		return nil, fmt.Errorf("cannot read %s: geokm reads files, not URLs; download it first", s.name)
	} else if err != nil {
		return nil, readError(s.name, err)
	}
	defer f.Close()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, readError(s.name, err)
	case info.IsDir():
		return readFolder(ctx, s, options)
	case !info.Mode().IsRegular():
		s.path = ""
	}
	return read(ctx, s, f, options)
}

func read(ctx context.Context, s source, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	buffered := bufio.NewReaderSize(contextReader{ctx, r}, headSize)
	head, err := buffered.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, readError(s.name, err)
	}
	name := s.name
	if s.packed > 0 && hasSuffix(name, ".gz") {
		name = stem(name)
	}
	format, err := detect(name, head)
	switch {
	case err != nil:
		return nil, err
	case format == geojsonFormat:
		return geojson.Read(ctx, s.name, buffered, options)
	case format == kmlFormat:
		return kml.Read(ctx, s.name, buffered, options)
	case format == csvFormat:
		return readCSV(ctx, s, buffered, options)
	case (format == gzipFormat || format == zipFormat) && s.packed == mostPacked:
		return nil, fmt.Errorf("%s is packed more than %d times over, which is the limit; unpack it first", s.name, mostPacked)
	case format == gzipFormat:
		return readGzip(ctx, s, buffered, options)
	}

	// The other formats need to seek.
	if s.path == "" {
		folder, err := os.MkdirTemp("", "geokm-")
		if err != nil {
			return nil, fmt.Errorf("cannot make a temporary copy of %s: %w", s.name, err)
		}
		defer os.RemoveAll(folder)
		s.path = filepath.Join(folder, "layer")
		if format == shapefileFormat {
			s.path += ".shp"
		}
		if err := spool(s.path, buffered); err != nil {
			return nil, readError(s.name, err)
		}
	}
	switch format {
	case shapefileFormat:
		return shapefile.Read(ctx, s.name, os.DirFS(filepath.Dir(s.path)), filepath.Base(s.path), options)
	case geopackageFormat:
		return geopackage.Read(ctx, s.name, s.path, options)
	}
	return readZip(ctx, s, options)
}

func readGzip(ctx context.Context, s source, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	compressed := &counter{r: r}
	unpacked, err := gzip.NewReader(compressed)
	if err != nil {
		return nil, readError(s.name, err)
	}
	layer, err := read(ctx, source{name: s.name, packed: s.packed + 1, scan: s.scan}, &bounded{r: unpacked, packed: compressed}, options)
	if err == nil {
		layer.Format += ", gzipped"
	}
	return layer, err
}

// readCSV takes the CRS from a .prj beside the file, as GDAL and QGIS write
// one, unless that belongs to a shapefile of the same name.
func readCSV(ctx context.Context, s source, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	if s.scan != nil {
		return &geo.Layer{}, s.scan.CSV(ctx, s.name, r, options)
	}
	prj := stem(s.path) + ".prj"
	borrowed := s.path != "" && options.CRS == "" && !options.Planar &&
		exists(prj) && !exists(stem(s.path)+".shp") && !exists(stem(s.path)+".SHP")
	if borrowed {
		var err error
		if options.CRS, err = readPRJ(prj); err != nil {
			return nil, err
		}
	}
	layer, err := table.ReadCSV(ctx, s.name, r, options)
	if err == nil && borrowed {
		layer.Format += ", with " + filepath.Base(prj)
	}
	return layer, err
}

func spool(path string, r io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, r)
	return errors.Join(err, f.Close())
}

func readError(name string, err error) error {
	return fmt.Errorf("cannot read %s: %w", name, cause(err))
}

type contextReader struct {
	ctx context.Context
	r   io.Reader
}

func (c contextReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}
