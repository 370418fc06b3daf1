// Package kml reads the placemarks of OGC KML, as Google My Maps, Google Earth
// and GDAL write it. Package geo/file opens a KMZ, which is a zip of it.
package kml

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/choose"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/table"
	"github.com/geokm/geokm/internal/message"
)

// Read reads every placemark, or those of the folder that options.Layer names.
// Their names, descriptions and ExtendedData become fields. Errors call the file name.
func Read(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	s, err := newScanner(r, options.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d, err := parse(ctx, s)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, fmt.Errorf("%s: line %d: %w", name, s.line(), err)
	case len(d.placemarks) == 0 && d.links > 0:
		return nil, fmt.Errorf("%s holds only a link to data elsewhere (a NetworkLink), which geokm does not follow; "+
			"export the places themselves (in My Maps, do not choose to keep the data up to date)", name)
	}
	if err := d.keepFolder(name, options.Layer); err != nil {
		return nil, err
	}
	build := func(options geo.ReadOptions) (*geo.Layer, error) {
		b := geo.NewBuilder(name, options)
		b.Format, b.Encoding, b.CRS = "KML", s.text.Name(), "EPSG:4326"
		if warning := s.text.Warning(); warning != "" {
			b.Warn("%s", warning)
		}
		d.warn(b, options)
		if err := d.addRows(b, name, options.SkipInvalid); err != nil {
			return nil, err
		}
		return b.Finish()
	}
	layer, err := build(options)
	if err != nil || len(layer.Points) > layer.Unplaced || layer.PlaceError != nil {
		return layer, err
	}
	// My Maps leaves out the places of an imported table, but keeps its columns.
	if rows, err := build(geo.ReadOptions{KeepUnplaced: true, Layer: options.Layer}); err == nil {
		if placed, err := table.Place(ctx, rows, options); err == nil && len(placed.Points) > placed.Unplaced {
			return placed, nil
		}
	}
	return layer, nil
}

func (d *document) keepFolder(file, wanted string) error {
	if wanted == "" {
		return nil
	}
	names := d.folderNames(true)
	if len(names) == 0 {
		return message.Errorf("%v has no layer %q, nor any named folder; leave out --layer", message.Layer(file), wanted)
	}
	chosen, err := choose.Layer(file, names, wanted)
	if err == nil {
		d.placemarks = slices.DeleteFunc(d.placemarks, func(p placemark) bool { return !p.folder.within(names[chosen]) })
	}
	return err
}

func (d *document) warn(b *geo.Builder, options geo.ReadOptions) {
	if names := d.folderNames(false); len(names) > 1 && options.Layer == "" {
		b.Warn("the placemarks of %d folders were read as one layer; --layer takes one of %s", len(names), choose.List(d.folderNames(true)))
	}
	if d.links > 0 {
		b.Warn("links to other files (NetworkLink) were not followed, so places may be missing: %d", d.links)
	}
	onlyAddress := func(p placemark) bool {
		return len(p.shape) == 0 && slices.ContainsFunc(p.own, func(v value) bool { return v.name == "address" })
	}
	if i := slices.IndexFunc(d.placemarks, onlyAddress); i >= 0 && !options.KeepUnplaced {
		b.Warn("%v has an address but no coordinates, and geokm does not geocode; Google Earth Pro can add them", message.Row(i+1))
	}
}

func (d *document) addRows(b *geo.Builder, file string, skipInvalid bool) error {
	inData := map[string]bool{}
	for _, p := range d.placemarks {
		for _, v := range p.data {
			inData[strings.ToLower(v.name)] = true
		}
	}
	severalFolders := len(d.folderNames(false)) > 1
	var cell []byte
	set := func(name string, v value) {
		cell = d.schemas.appendJSON(cell[:0], v)
		b.Set(b.Field(name), cell)
	}
	for _, p := range d.placemarks {
		if p.fault != nil && skipInvalid {
			b.Skip()
			continue
		} else if p.fault != nil {
			return message.Errorf("%v: %v (line %d): %w; correct it or give --skip-invalid", message.Layer(file), message.Row(b.Row()), p.line, p.fault)
		}
		if p.id != "" {
			b.SetID(jsonvalue.AppendText(nil, p.id))
		}
		if severalFolders {
			p.own = append(slices.Clip(p.own), value{name: "folder", text: p.folder.name})
		}
		for _, v := range p.own {
			name := v.name
			for inData[strings.ToLower(name)] { // the user's own column keeps its name
				name = "kml_" + name
			}
			set(name, v)
		}
		for _, v := range p.data {
			set(cmp.Or(v.name, "data"), v)
		}
		if err := b.Add(p.shape); err != nil {
			return err
		}
	}
	return nil
}
