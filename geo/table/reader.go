package table

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/fieldname"
	"github.com/geokm/geokm/geo/internal/limit"
	"github.com/geokm/geokm/internal/message"
)

// rowsBetweenChecks is how often a long loop looks at its context.
const rowsBetweenChecks = 1024

// A reader turns the rows below a header into a layer.
type reader struct {
	name      string
	options   geo.ReadOptions
	builder   *geo.Builder
	header    *header
	separator byte       // 0 for a sheet or a layer
	original  *geo.Layer // has the values of the fields, if the rows come from a layer
	columns   []*column
	rows      spool
	count     int
	sum       orb.Point // of the points so far
	value     []byte
	invalid   tally // rows skipped on request
	short     tally // rows with a place but too few cells
	swallowed tally
}

func newReader(name string, options geo.ReadOptions, h *header) *reader {
	return &reader{name: name, options: options, builder: geo.NewBuilder(name, options), header: h}
}

// A tally counts the rows that share a fault, and keeps the first.
type tally struct {
	count int
	first error
}

func (t *tally) add(describe func() error) {
	t.count++
	if t.count == 1 {
		t.first = describe()
	}
}

// read fills the builder from the header's rows and then from the rest.
func (t *reader) read(ctx context.Context, rest source) error {
	if refusal := t.header.refusal; refusal != nil {
		if err := t.excuseColumns(refusal); err != nil {
			return err
		}
	}
	if err := t.survey(ctx, rest); err != nil {
		return inLayer(t.name, err)
	}
	if err := t.settleMarks(); err != nil {
		return inLayer(t.name, err)
	}
	t.declareFields()
	if err := t.addAll(ctx); err != nil {
		return err
	}
	t.warnOfPlace()
	if t.swallowed.count > 0 {
		t.builder.Warn("cells that seem to hold rows: %d; %w", t.swallowed.count, t.swallowed.first)
	}
	if t.invalid.count > 0 {
		t.builder.Warn("unusable rows: %d; the first is %w", t.invalid.count, t.invalid.first)
	}
	if t.short.count > 0 {
		t.builder.Warn("rows with fewer cells than the header: %d; the first is %w", t.short.count, t.short.first)
	}
	return nil
}

// survey keeps every row and learns what each column holds.
func (t *reader) survey(ctx context.Context, rest source) error {
	for _, name := range t.header.names {
		t.columns = append(t.columns, &column{name: name})
	}
	observe, wait := t.observeAside()
	observed := 0
	observeUpTo := func(blocks int) {
		for ; observed < blocks; observed++ {
			observe(t.rows.blocks[observed])
		}
	}
	err := t.header.eachRow(ctx, rest, func(r *record) error {
		t.keep(r)
		observeUpTo(len(t.rows.blocks) - 1) // the last is still being filled
		return nil
	})
	observeUpTo(len(t.rows.blocks))
	wait()
	t.nameColumns()
	return err
}

// eachRow visits the rows that were read in looking for the header, and then the rest.
func (h *header) eachRow(ctx context.Context, rest source, visit func(*record) error) error {
	for n := 0; ; n++ {
		if n%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		var r *record
		var err error
		if n < len(h.data) {
			r = h.data[n]
		} else if r, err = rest.next(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if r.ofLayer() || !r.blank() && !h.repeatedBy(r) {
			if err := visit(r); err != nil {
				return err
			}
		}
	}
}

func (t *reader) keep(r *record) {
	t.count++
	t.rows.add(r)
	if swallowsRows(r, len(t.header.names), t.separator) {
		t.swallowed.add(func() error { return swallowed(r) })
	}
}

func (t *reader) observe(r *record, row int) {
	// A sheet's cells cannot slip, so one beyond the header is just a column without a name.
	for t.separator == 0 && len(t.columns) < min(r.width(), limit.Fields) {
		t.columns = append(t.columns, &column{})
	}
	if r.len() <= len(t.columns) || r.width() <= len(t.columns) {
		for i, c := range t.columns[:min(len(t.columns), r.len())] {
			c.observe(r, i, row)
		}
	}
}

func (t *reader) nameColumns() {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i], c.unnamed = c.name, c.name == ""
	}
	for i, name := range fieldname.Distinct(names) {
		t.columns[i].name = name
	}
}

const noField = -1

// declareFields makes a field of each column but the geometry and those with no name or content.
func (t *reader) declareFields() {
	for i, c := range t.columns {
		p := &t.header.place
		if p.form == geometryColumn && i == p.x.column || c.unnamed && c.numbers+c.words == 0 {
			c.field = noField
		} else {
			c.field = t.builder.Field(c.name)
		}
	}
}

func (t *reader) add(r *record) error {
	where := func() error { return position(t.builder.Row(), r.line) }
	point, shape, err := t.locate(r)
	if slipped := checkWidth(r, len(t.columns), t.separator); slipped != nil {
		err = slipped
	}
	switch {
	case err == nil || errors.Is(err, errNoPlace):
	case t.options.SkipInvalid:
		t.invalid.add(func() error { return message.Errorf("%w: %w", where(), err) })
		t.builder.Skip()
		return nil
	default:
		fault := message.Errorf("%w: %w; correct it, or give --skip-invalid", where(), err)
		if err := t.builder.CannotPlace(inLayer(t.name, fault)); err != nil {
			return err
		}
	}
	kept := err == nil || t.options.KeepUnplaced
	if kept && t.separator != 0 && r.len() < len(t.columns) && slices.ContainsFunc(t.columns[r.len():], isField) {
		t.short.add(where)
	}
	if kept || t.options.FieldsAnyway {
		t.setFields(r)
	}
	if err != nil || shape != nil {
		return t.builder.Add(shape)
	}
	if row := t.builder.Row(); row == t.count && row > 2 && isTotal(r, point, t.sum) {
		t.builder.Warn("%w is a total of the rows above, not a place", where())
		t.builder.Skip()
		return nil
	}
	t.sum = orb.Point{t.sum[0] + point[0], t.sum[1] + point[1]}
	return t.builder.AddPoint(point)
}

func (t *reader) setFields(r *record) {
	if t.original != nil {
		t.copyFields()
		return
	}
	for i, c := range t.columns[:min(len(t.columns), r.len())] {
		if isField(c) {
			t.value = c.appendJSON(t.value[:0], r, i)
			t.builder.Set(c.field, t.value)
		}
	}
}

func isField(c *column) bool { return c.field != noField }

// finish returns the layer. Columns called longitude and latitude are a declaration of
// WGS84 as good as a table can make, so they draw no warning of a missing CRS.
func (t *reader) finish() (*geo.Layer, error) {
	if t.header.place.degrees && t.builder.CRS == "" {
		t.builder.CRS = "EPSG:4326"
	}
	return t.builder.Finish()
}
