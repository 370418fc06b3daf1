// Package shapefile reads ESRI shapefiles. It is written from the ESRI Shapefile
// Technical Description (1998) and the dBASE and FoxPro file layouts.
package shapefile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/geokm/geokm/geo"
)

// Read reads the shapefile at path in fsys, such as an [os.DirFS] or a zip archive.
// Messages call it name. The path may be that of any of its files, whose suffixes may
// be in any case; only the .shp is needed, or for rows without places only the .dbf. Z and M values are dropped.
func Read(ctx context.Context, name string, fsys fs.FS, path string, options geo.ReadOptions) (*geo.Layer, error) {
	r := &reader{name: name, files: findFiles(fsys, path), builder: geo.NewBuilder(name, options)}
	defer r.files.close()
	if err := r.open(options); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err := r.readRows(ctx); err != nil {
		return nil, err
	}
	return r.builder.Finish()
}

// A reader steps through the shapes and their attributes together.
type reader struct {
	name       string
	files      *fileSet
	builder    *geo.Builder
	shapes     *shapeFile
	attributes *attributes // nil without a .dbf
}

func (r *reader) open(options geo.ReadOptions) (err error) {
	r.builder.Format = "Shapefile"
	if r.shapes, err = openShapes(r.files); err != nil {
		if r.files.has(".shp") || !r.files.has(".dbf") || !options.KeepUnplaced && r.builder.CannotPlace(fmt.Errorf("%s: %w", r.name, err)) != nil {
			return err
		}
		r.builder.Format = "dBASE table"
	}
	if r.files.has(".prj") && options.CRS == "" && !options.Planar {
		text, err := r.files.text(".prj")
		if err != nil {
			return err
		}
		r.builder.CRS = strings.Trim(text, " \t\r\n\x00")
	}
	if !r.files.has(".dbf") {
		r.builder.Warn("there is no .dbf file beside it, so its rows have no fields")
		return nil
	}
	r.attributes, err = openAttributes(r.files, options.Encoding, r.builder)
	return err
}

func (r *reader) readRows(ctx context.Context) error {
	const rowsBetweenChecks = 256
	var decoder shapeDecoder
	for n := 0; ; n++ {
		if n%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		content, err := r.nextShape()
		if errors.Is(err, io.EOF) {
			return r.checkEnd(n)
		}
		deleted := false
		if err == nil && r.attributes != nil {
			deleted, err = r.attributes.readRow()
		}
		if err != nil {
			return r.rowError(err)
		}
		if deleted {
			continue
		}
		shape, err := decoder.decode(content)
		if err != nil {
			return r.rowError(fmt.Errorf("the .shp file is damaged: %w%s", err, r.shapes.advice()))
		}
		if err := r.builder.Add(shape); err != nil {
			return err
		}
	}
}

// nextShape gives each row of a lone .dbf a null shape.
func (r *reader) nextShape() ([]byte, error) {
	switch {
	case r.shapes != nil:
		return r.shapes.next()
	case len(r.attributes.table.fields) > 0 && r.attributes.table.count < r.attributes.table.declared:
		return nil, nil
	}
	return nil, io.EOF
}

func (r *reader) rowError(err error) error {
	return fmt.Errorf("%s: row %d: %w", r.name, r.builder.Row(), err)
}

func (r *reader) checkEnd(shapes int) error {
	if r.attributes == nil {
		if r.shapes.endedEarly() {
			r.builder.Warn("the .shp file is shorter than its header says, so shapes may be missing")
		}
		return nil
	}
	if r.attributes.table.hasMore() {
		return fmt.Errorf("%s: the .shp file has %d shapes but the .dbf file has %d rows; %s",
			r.name, shapes, r.attributes.table.declared, mismatchAdvice)
	}
	r.attributes.warn()
	return nil
}

const mismatchAdvice = "one was cut short or edited alone, so copy or export the shapefile again"
