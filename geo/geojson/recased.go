package geojson

import (
	"bytes"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// .NET writes "Type" and "Geometry" for "type" and "geometry". Beside the proper
// name, though, such a member is a foreign one, so it waits for its object's end.

// standardMembers are those that are known in another case, each with the first
// bytes that its value may have. The type leads, as the others depend on it.
var standardMembers = []struct{ quoted, starts string }{
	{`"type"`, `"`}, {`"properties"`, `{`}, {`"coordinates"`, `[`}, {`"geometry"`, `{n`},
	{`"geometries"`, `[`}, {`"features"`, `[`}, {`"crs"`, `{"`},
}

func standardIndex(quoted string) int {
	for i, m := range standardMembers {
		if m.quoted == quoted {
			return i
		}
	}
	return -1
}

// A recased member is a standard one in another case.
type recased struct {
	index int // into standardMembers
	value []byte
}

// otherMember reads a member that the standard does not name.
func (p *parser) otherMember(o *object, name string, isRow bool) error {
	i := standardIndex(`"` + strings.ToLower(name) + `"`)
	collection := isRow && p.depth == 0 && (o.kind == unknown || o.kind == featureCollection)
	switch {
	case i < 0 && !collection:
		return p.json.SkipValue()
	case i >= 0 && name == strings.ToLower(name): // it was only written with escapes
		return p.member(o, []byte(standardMembers[i].quoted), isRow)
	case strings.EqualFold(name, "features") && collection && o.named&(1<<i) == 0 && p.json.PeekKind() == '[':
		return p.member(o, []byte(`"features"`), isRow) // too large to wait
	}
	value, err := p.json.ReadValue()
	switch {
	case err != nil:
	case i < 0:
		p.paging.note(name, value)
	case strings.IndexByte(standardMembers[i].starts, value[0]) >= 0:
		o.recased = append(o.recased, recased{i, value.Clone()})
	}
	return err
}

// readRecased reads the members that waited, unless the object has their proper names too.
func (p *parser) readRecased(o *object, isRow bool) error {
	slices.SortStableFunc(o.recased, func(a, b recased) int { return a.index - b.index })
	outer := p.json
	defer func() { p.json = outer }()
	named := o.named
	for _, m := range o.recased {
		if named&(1<<m.index) != 0 || m.index == 0 && kindNamed([]byte(jsonvalue.Text(m.value))) == unknown {
			continue
		}
		p.json = jsontext.NewDecoder(bytes.NewBuffer(m.value), tolerant...)
		if err := p.member(o, []byte(standardMembers[m.index].quoted), isRow); err != nil {
			return err
		}
	}
	return nil
}
