package kml

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A folder is a Folder or a Document. Google My Maps saves each layer as one.
type folder struct {
	name   string
	parent *folder
}

func (f *folder) within(name string) bool {
	return f != nil && (f.name == name || f.parent.within(name))
}

// A document is all that a file says of its placemarks.
type document struct {
	placemarks []placemark
	schemas    schemas
	links      int // to other files, which are never followed
}

var containers = []string{"kml", "Document", "Folder"}

func parse(ctx context.Context, s *scanner) (*document, error) {
	d := &document{schemas: schemas{}}
	for count := 0; ; count++ {
		root, err := s.next(nil)
		switch {
		case errors.Is(err, io.EOF) && count > 0:
			return d, nil
		case errors.Is(err, io.EOF), err == nil && (root == nil || !slices.ContainsFunc(containers, root.is) && !root.is("Placemark")):
			return nil, errors.New("this is not KML")
		case err == nil:
			err = d.read(ctx, s, root, &folder{})
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && strings.Contains(syntax.Msg, "unexpected EOF") {
			return nil, errors.New("the file ends in the middle of the data; it may have been cut short")
		} else if ok {
			return nil, fmt.Errorf("not valid XML: %+.100q", syntax.Msg)
		} else if err != nil {
			return nil, err
		}
	}
}

// read takes in an element that has just started.
func (d *document) read(ctx context.Context, s *scanner, e *element, in *folder) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s.startPart()
	if slices.ContainsFunc(containers, e.is) {
		return d.readFolder(ctx, s, &folder{parent: in})
	}
	line := s.line()
	if err := s.fill(e, false); err != nil {
		return err
	}
	switch {
	case e.is("Placemark"):
		d.placemarks = append(d.placemarks, newPlacemark(e, in, line))
	case e.is("name"):
		in.name = e.text()
	case e.is("Schema"):
		d.schemas.add(e)
	case e.is("NetworkLink"):
		d.links++
	}
	return nil
}

func (d *document) readFolder(ctx context.Context, s *scanner, f *folder) error {
	for {
		child, err := s.next(nil)
		if child == nil {
			return err
		}
		if err := d.read(ctx, s, child, f); err != nil {
			return err
		}
	}
}

// folderNames lists the folders that hold placemarks directly and, if asked, those above them.
func (d *document) folderNames(above bool) (names []string) {
	seen := map[string]bool{}
	for _, p := range d.placemarks {
		for f := p.folder; f != nil && (above || f == p.folder); f = f.parent {
			if !seen[f.name] && (f.name != "" || !above) {
				seen[f.name] = true
				names = append(names, f.name)
			}
		}
	}
	return names
}
