package geojson

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/limit"
)

// Read reads GeoJSON from r. JSON that has no geometry is read as a table of
// records, whose fields may give the places. Errors call it name.
func Read(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	text, err := charset.NewReader(r, options.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	start := &tape{source: text}
	p := newParser(ctx, name, start, options)
	layer, err := p.layer(text)
	if start.stopped || ctx.Err() != nil || err != nil && p.declared {
		return layer, err
	}

	again := io.MultiReader(&start.kept, text)
	records := recordReader{ctx: ctx, name: name, text: text, options: options}
	placed, tableErr := records.read(again)
	switch {
	case err != nil && !errors.Is(tableErr, errNoRecords):
		return placed, tableErr
	case tableErr == nil && len(placed.Points) > placed.Unplaced:
		return placed, nil
	}
	return layer, cmp.Or(ctx.Err(), err)
}

func newParser(ctx context.Context, name string, text *tape, options geo.ReadOptions) *parser {
	p := &parser{ctx: ctx, name: name, tape: text, input: newLenient(text), rows: geo.NewBuilder(name, options), fields: map[string]int{}}
	p.skipInvalid = options.SkipInvalid
	p.crs.ignored = options.Planar || options.CRS != ""
	p.json = jsontext.NewDecoder(p.input, tolerant...)
	p.spare = jsontext.NewDecoder(&p.replayed, tolerant...)
	p.rows.Format = "GeoJSON"
	return p
}

func (p *parser) layer(text *charset.Reader) (*geo.Layer, error) {
	if err := p.document(); err != nil {
		return nil, p.explain(err)
	}
	p.rows.Encoding, p.rows.CRS = text.Name(), p.crs.text()
	for _, warning := range []string{text.Warning(), p.paging.warning(p.rows.Row() - 1)} {
		if warning != "" {
			p.rows.Warn("%s", warning)
		}
	}
	return p.rows.Finish()
}

// The text is valid UTF-8 by now; this lets through half of an escaped surrogate pair.
var tolerant = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

type parser struct {
	ctx   context.Context
	name  string
	input *lenient
	json  *jsontext.Decoder
	rows  *geo.Builder
	crs   declarations
	tape  *tape
	quick quick

	declared bool // a type has shown the file to be GeoJSON, or another format with a name
	depth    int  // of collections around the current object
	paging   paging

	skipInvalid bool
	spoiled     bool           // the current row's geometry has a bad coordinate
	fields      map[string]int // by quoted name

	// A member that comes before its object's type is saved, and replayed
	// through the spare decoder once its meaning is known.
	saved    []byte
	replayed bytes.Buffer
	spare    *jsontext.Decoder
}

// document reads every top-level value.
func (p *parser) document() error {
	for count := 0; ; count++ {
		var err error
		switch p.json.PeekKind() {
		case '{':
			p.paging.moreName = "" // of pages that were joined, only the last one counts
			err = p.row()
		case '[':
			err = p.features()
		default:
			var value []byte
			if value, err = p.json.ReadValue(); err == nil {
				return fmt.Errorf("found %s where a GeoJSON object should be", jsonvalue.Brief(value))
			} else if errors.Is(err, io.EOF) && count == 0 {
				return worded{fmt.Errorf("%s is empty", p.name)}
			} else if errors.Is(err, io.EOF) {
				return nil
			}
		}
		if err == nil {
			err = p.crs.endOfValue()
		}
		if err != nil {
			return err
		}
		if count == 1 {
			p.rows.Format = "GeoJSON sequence"
		}
	}
}

// features reads an array of rows.
func (p *parser) features() error {
	if present, err := p.enter('[', "an array of features"); !present {
		return err
	}
	p.depth++
	defer func() { p.depth-- }()
	for p.json.PeekKind() != ']' {
		if err := p.row(); err != nil {
			return err
		}
		if err := p.quickRows(); err != nil {
			return err
		}
	}
	return p.leave()
}

// row reads a feature or a bare geometry, or else a collection of them.
func (p *parser) row() error {
	p.input.room = limit.Record
	if p.rows.Row()%1024 == 0 && p.ctx.Err() != nil {
		return worded{p.ctx.Err()}
	}
	var o object
	if err := p.object(&o, true); err != nil || o.kind == featureCollection {
		return err
	}
	if o.shape.isPoint || o.shape.other != nil || p.spoiled {
		p.tape.stop()
	}
	if p.spoiled {
		p.spoiled = false
		p.rows.Skip()
		return nil
	}
	var err error
	if o.shape.isPoint {
		err = p.rows.AddPoint(o.shape.point)
	} else {
		err = p.rows.Add(o.shape.other)
	}
	if err != nil {
		return worded{err}
	}
	return nil
}

func (p *parser) properties() error {
	if p.json.PeekKind() == '[' { // how PHP writes an empty object
		if err := p.leave(); err != nil || p.json.PeekKind() == ']' {
			return cmp.Or(err, p.leave())
		}
		return errors.New("the properties are an array; they must be an object")
	}
	if present, err := p.enter('{', "an object of properties"); !present {
		return err
	}
	for p.json.PeekKind() != '}' {
		name, err := p.json.ReadValue()
		if err != nil {
			return err
		}
		field := p.field(name)
		value, err := p.compactValue()
		if err != nil {
			return err
		}
		p.rows.Set(field, restoreNonFinite(value))
	}
	return p.leave()
}

func (p *parser) field(quoted []byte) int {
	field, known := p.fields[string(quoted)]
	if !known {
		if field = p.rows.Field(jsonvalue.Text(quoted)); len(p.fields) < limit.Fields {
			p.fields[string(quoted)] = field
		}
	}
	return field
}

func (p *parser) id() error {
	value, err := p.compactValue()
	if err == nil && value[0] != 'n' {
		p.rows.SetID(value)
	}
	return err
}

func (p *parser) compactValue() ([]byte, error) {
	value, err := p.json.ReadValue()
	if err == nil && (value[0] == '{' || value[0] == '[') {
		value = value.Clone()
		err = value.Compact()
	}
	return value, err
}

// enter reads an opening bracket, or a null, for which it returns false.
func (p *parser) enter(bracket jsontext.Kind, wanted string) (bool, error) {
	if kind := p.json.PeekKind(); kind == bracket || kind == 'n' {
		_, err := p.json.ReadToken()
		return err == nil && kind == bracket, err
	}
	value, err := p.json.ReadValue()
	if err != nil {
		return false, err
	}
	return false, fmt.Errorf("found %s where %s should be", jsonvalue.Brief(value), wanted)
}

// leave reads the bracket that was peeked at.
func (p *parser) leave() error {
	_, err := p.json.ReadToken()
	return err
}
