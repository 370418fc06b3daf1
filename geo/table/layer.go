package table

import (
	"context"
	"io"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// Place locates the rows of a layer by their fields, as the rows of a CSV file are.
// It is for formats that may have no geometry of their own, whose rows were kept
// through ReadOptions.KeepUnplaced. Ids and values stay as they are.
func Place(ctx context.Context, rows *geo.Layer, options geo.ReadOptions) (*geo.Layer, error) {
	source, h := openLayer(rows)
	h.refusal = newFinder(options).recognise(h)
	t := newReader(rows.Name, options, h)
	t.original = rows
	if err := t.read(ctx, source); err != nil {
		return nil, err
	}
	t.builder.Format, t.builder.Encoding = rows.Format, rows.Encoding
	layer, err := t.finish()
	if err == nil {
		layer.Warnings = append(append([]string(nil), rows.Warnings...), layer.Warnings...)
	}
	return layer, err
}

func (t *reader) copyFields() {
	i := t.builder.Row() - 1
	if id := t.original.ID(i); id != nil {
		t.builder.SetID(id)
	}
	for field, value := range t.original.Properties(i) {
		if c := t.columns[field]; isField(c) {
			t.builder.Set(c.field, value)
		}
	}
}

// A layerRows yields the rows of a layer as records.
type layerRows struct {
	layer  *geo.Layer
	done   int
	values [][]byte // by field
	record record
}

func openLayer(layer *geo.Layer) (*layerRows, *header) {
	h := &header{records: []*record{{}}}
	for _, field := range layer.Fields() {
		h.names = append(h.names, field.Name)
	}
	rows := &layerRows{layer: layer, values: make([][]byte, len(h.names))}
	for range min(len(layer.Points), topRows) {
		r, _ := rows.next() // fails only past the end
		h.data = append(h.data, r.clone())
	}
	return rows, h
}

func (l *layerRows) next() (*record, error) {
	if l.done == len(l.layer.Points) {
		return nil, io.EOF
	}
	width := 0
	for field, value := range l.layer.Properties(l.done) {
		l.values[field] = value
		width = max(width, field+1)
	}
	l.done++
	l.record.reset(0)
	for _, value := range l.values[:width] {
		isNumber := len(value) > 0 && (value[0] == '-' || isDigit(value[0]))
		l.record.text = append(l.record.text, jsonvalue.Text(value)...)
		l.record.endCell(isNumber)
	}
	clear(l.values[:width])
	return &l.record, nil
}
