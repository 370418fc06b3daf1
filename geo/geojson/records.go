package geojson

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/choose"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/table"
)

const (
	// mostBytes bounds the text, which is held in memory.
	mostBytes = 1 << 30
	// deepest is how far down records, and the fields of a record, are looked for.
	deepest = 4
	// probeRows is how many records show whether a list has places.
	probeRows = 100
	// mostLists keeps a keyed object of many records from being searched for ever.
	mostLists = 100
)

var errNoRecords = errors.New("no records")

// A list is JSON objects that may be the rows of a table.
type list struct {
	path    string
	records [][]byte
	keys    []string // if they were the members of an object
	paging  paging
}

// A recordReader reads JSON that has no geometry as a table, whose columns may give the places.
type recordReader struct {
	ctx     context.Context
	name    string
	text    *charset.Reader // for its encoding
	options geo.ReadOptions
	lists   []list
}

func (r *recordReader) read(text io.Reader) (*geo.Layer, error) {
	values, err := topLevelValues(text)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("%s: %w", r.name, errCutShort)
	} else if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return nil, fmt.Errorf("%s: byte %d: not valid JSON: %w", r.name, syntax.ByteOffset+1, syntax.Err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", r.name, err)
	}
	if len(values) == 1 {
		r.search("", values[0], paging{}, 0)
	}
	if len(values) > 1 || len(r.lists) == 0 {
		r.addSequence(values)
	}
	chosen, err := r.choose()
	if err != nil {
		return nil, err
	}
	layer, err := r.place(chosen, r.options)
	if err != nil && chosen.path == "" && len(values) == 1 && values[0][0] == '{' && len(chosen.records) == 1 {
		return nil, errNoRecords // any object at all
	}
	return layer, err
}

func topLevelValues(text io.Reader) (values [][]byte, err error) {
	mended := newLenient(text)
	mended.room = mostBytes
	source, err := io.ReadAll(mended)
	if errors.Is(err, errTooLong) {
		return nil, fmt.Errorf("JSON records take more than %d GiB, which is the limit; save them as CSV", mostBytes>>30)
	}
	if start := bytes.TrimSpace(source); err == nil && (len(start) == 0 || start[0] != '{' && start[0] != '[') {
		return nil, nil
	}
	d := jsontext.NewDecoder(bytes.NewBuffer(source), tolerant...)
	for err == nil {
		var value []byte
		if value, err = nextSlice(d, source); errors.Is(err, io.EOF) {
			return values, nil
		}
		values = append(values, value)
	}
	return nil, err
}

func isObject(value []byte) bool { return value[0] == '{' }

// add keeps a list if it holds objects, and otherwise only nulls.
func (r *recordReader) add(l list) {
	other := func(value []byte) bool { return !isObject(value) && value[0] != 'n' }
	if slices.ContainsFunc(l.records, isObject) && !slices.ContainsFunc(l.records, other) {
		r.lists = append(r.lists, l)
	}
}

func (r *recordReader) addSequence(values [][]byte) {
	var l list
	for _, value := range values {
		if value[0] == '[' {
			l.records = slices.AppendSeq(l.records, inside(value, '['))
		} else {
			l.records = append(l.records, value)
		}
	}
	r.add(l)
}

// search finds the arrays of objects in a value, and the objects of objects.
func (r *recordReader) search(path string, value []byte, said paging, depth int) {
	if !isObject(value) {
		r.add(list{path: path, records: slices.Collect(inside(value, '[')), paging: said})
		return
	}
	keyed := list{path: path}
	for name, member := range members(value) {
		keyed.keys, keyed.records = append(keyed.keys, name), append(keyed.records, member)
		if name == "total" { // CKAN's; too common a word to heed in GeoJSON
			said.noteTotal(name, member)
		}
		said.note(name, member)
	}
	if len(keyed.records) > 1 {
		r.add(keyed)
	}
	for i, member := range keyed.records {
		if depth < deepest && len(r.lists) < mostLists {
			r.search(join(path, keyed.keys[i]), member, said, depth+1)
		}
	}
}

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// choose returns the list that has places, or else the longest.
func (r *recordReader) choose() (list, error) {
	if len(r.lists) == 0 {
		return list{}, errNoRecords
	}
	var placed []list
	var paths []string
	probing := r.options
	probing.SkipInvalid, probing.KeepUnplaced, probing.FieldsAnyway = true, false, false
	for _, l := range r.lists {
		sample := l
		sample.records = l.records[:min(len(l.records), probeRows)]
		// An object of objects is a list only if most have places: {"centre": {...}, "data": {...}} is none.
		if layer, err := r.place(sample, probing); err == nil && len(layer.Points) > 0 && (l.keys == nil || len(layer.Points) > layer.Skipped) {
			placed, paths = append(placed, l), append(paths, l.path)
		}
	}
	if len(placed) == 0 {
		return slices.MaxFunc(r.lists, func(a, b list) int { return cmp.Compare(len(a.records), len(b.records)) }), nil
	} else if len(placed) == 1 {
		return placed[0], nil
	}
	i, err := choose.Layer(r.name, paths, r.options.Layer)
	return placed[i], err
}

func (r *recordReader) place(l list, options geo.ReadOptions) (*geo.Layer, error) {
	b := geo.NewBuilder(r.name, geo.ReadOptions{KeepUnplaced: true})
	b.Format, b.Encoding = "JSON records", r.text.Name()
	if l.path != "" {
		b.Format += fmt.Sprintf(" (in %.60q)", l.path)
	}
	for _, warning := range []string{r.text.Warning(), l.paging.warning(len(l.records))} {
		if warning != "" {
			b.Warn("%s", warning)
		}
	}
	for i, record := range l.records {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		if l.keys != nil {
			b.SetID(jsonvalue.AppendText(nil, l.keys[i]))
		}
		setRecord(b, record)
		if err := b.Add(nil); err != nil {
			return nil, err
		}
	}
	rows, err := b.Finish()
	if err != nil {
		return nil, err
	}
	return table.Place(r.ctx, rows, options)
}
