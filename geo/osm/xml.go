package osm

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"strconv"

	"github.com/paulmach/orb"
)

// batchSize is about that of a block in a PBF file.
const batchSize = 8000

// longestWay is 500 times what OpenStreetMap allows; converters from other formats exceed that.
const longestWay = 1_000_000

// An xmlReader turns tags into batches.
type xmlReader[Kind any] struct {
	*batch[Kind]
	query Query[Kind]

	// The node, way or relation that is open.
	inside  string
	id      int64
	deleted bool
	tags    Tags
	wayRefs []int64
}

func scanXML[Kind any](r *bufio.Reader, query Query[Kind], use func(*batch[Kind]) error) error {
	s := newScanner(r)
	if root, err := s.next(); err != nil || string(root.name) != "osm" {
		return errors.New("it is not an OpenStreetMap file")
	}
	x := &xmlReader[Kind]{batch: &batch[Kind]{}, query: query}
	for open := !s.tag.closes; ; {
		tag, err := s.next()
		if errors.Is(err, io.EOF) && !open {
			return use(x.batch)
		}
		if err == nil {
			err = x.take(tag)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", s.line, err)
		}
		if string(tag.name) == "osm" { // files may be joined end to end
			open = !tag.closes
		}
		if len(x.nodes)+len(x.refs)+len(x.kinds) >= batchSize {
			if err := use(x.batch); err != nil {
				return err
			}
			x.batch = &batch[Kind]{}
		}
	}
}

func (x *xmlReader[Kind]) take(tag *markup) error {
	if tag.opens {
		if err := x.open(tag); err != nil {
			return err
		}
	}
	if tag.closes && string(tag.name) == x.inside {
		x.close()
	}
	return nil
}

func (x *xmlReader[Kind]) open(tag *markup) (err error) {
	switch string(tag.name) {
	case "node":
		if err = x.begin("node", tag); err != nil || x.deleted {
			return err
		}
		if x.id, err = integer(tag, "id"); err != nil {
			return err
		}
		return x.place(x.id, tag)
	case "way":
		return x.begin("way", tag)
	case "relation":
		return x.begin("relation", tag)
	case "nd":
		if x.inside == "way" {
			return x.addRef(tag)
		}
	case "tag":
		if x.inside == "" || x.inside == "relation" {
			break
		}
		if len(x.tags) == mostTags {
			return errTags
		}
		x.tags = append(x.tags, Tag{unescape(tag.get("k")), unescape(tag.get("v"))})
	case "bounds":
		if x.inside == "" {
			x.bounds = boundsOf(tag)
		}
	case "remark":
		return errors.New("the Overpass server stopped early, as its remark there says; download a smaller area")
	}
	return nil
}

func (x *xmlReader[Kind]) begin(name string, tag *markup) error {
	if x.inside != "" {
		return fmt.Errorf("a %s starts inside a %s", name, x.inside)
	}
	x.inside = name
	x.deleted = string(tag.get("action")) == "delete" || string(tag.get("visible")) == "false" // as editors save them
	x.tags = x.tags[:0]
	x.wayRefs = x.wayRefs[:0]
	return nil
}

func (x *xmlReader[Kind]) addRef(tag *markup) error {
	id, err := integer(tag, "ref")
	if err != nil {
		return err
	}
	if len(x.wayRefs) == longestWay {
		return fmt.Errorf("a way has over %d nodes", longestWay)
	}
	x.wayRefs = append(x.wayRefs, id)
	if tag.get("lat") != nil { // Overpass's "out geom"
		return x.place(id, tag)
	}
	return nil
}

func (x *xmlReader[Kind]) close() {
	switch {
	case x.deleted, x.inside == "relation":
	case x.inside == "way":
		if kind, keep := x.query.Way(x.tags); keep {
			x.refs = append(x.refs, x.wayRefs...)
			x.endWay(kind)
		}
	case len(x.tags) > 0 && x.query.Node != nil && x.query.Node(x.tags):
		x.marked = append(x.marked, x.id)
	}
	x.inside = ""
}

func (x *xmlReader[Kind]) place(id int64, tag *markup) error {
	lon, lonErr := strconv.ParseFloat(string(bytes.TrimSpace(tag.get("lon"))), 64)
	lat, latErr := strconv.ParseFloat(string(bytes.TrimSpace(tag.get("lat"))), 64)
	if lonErr != nil || latErr != nil {
		return fmt.Errorf("node %d has lon %.40q and lat %.40q, which must be numbers", id, tag.get("lon"), tag.get("lat"))
	}
	return x.addNode(id, lon, lat)
}

// boundsOf is zero if the tag is not understood, since nothing depends on it.
func boundsOf(tag *markup) orb.Bound {
	var sides [4]float64
	for i, name := range []string{"minlon", "minlat", "maxlon", "maxlat"} {
		var err error
		if sides[i], err = strconv.ParseFloat(string(tag.get(name)), 64); err != nil {
			return orb.Bound{}
		}
	}
	return orb.Bound{Min: orb.Point{sides[0], sides[1]}, Max: orb.Point{sides[2], sides[3]}}
}

func integer(tag *markup, name string) (int64, error) {
	value, err := strconv.ParseInt(string(bytes.TrimSpace(tag.get(name))), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("<%s> has %s %.40q, which must be a whole number", tag.name, name, tag.get(name))
	}
	return value, nil
}

// unescape relies on XML's five entities being among HTML's.
func unescape(value []byte) string { return html.UnescapeString(string(value)) }
