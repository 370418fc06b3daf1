package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/fieldname"
	"github.com/geokm/geokm/geo/internal/limit"
)

// rowsBetweenChecks is how often a long loop looks at its context.
const rowsBetweenChecks = 1024

// A reader turns the rows below a header into a layer.
type reader struct {
	name      string
	options   geo.ReadOptions
	builder   *geo.Builder
	header    *header
	separator byte // 0 for a sheet
	columns   []*column
	rows      spool
	count     int
	sum       orb.Point // of the points so far
	value     []byte
	invalid   tally // rows skipped on request
	short     tally // rows with a place but too few cells
}

// A tally counts the rows that share a fault, and keeps the first.
type tally struct {
	count int
	first string
}

func (t *tally) add(describe func() string) {
	if t.count++; t.count == 1 {
		t.first = describe()
	}
}

// read fills the builder from the header's rows and then from the rest.
func (t *reader) read(ctx context.Context, rest source) error {
	if err := t.survey(ctx, rest); err != nil {
		return fmt.Errorf("%s: %w", t.name, err)
	}
	t.declareFields()
	for r := range t.rows.drain() {
		if t.builder.Row()%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := t.add(r); err != nil {
			return err
		}
	}
	if warning := t.header.place.warning; warning != "" {
		t.builder.Warn("%s", warning)
	}
	if t.invalid.count > 0 {
		t.builder.Warn("unusable rows: %d; the first is %s", t.invalid.count, t.invalid.first)
	}
	if t.short.count > 0 {
		t.builder.Warn("rows with fewer cells than the header: %d; the first is %s", t.short.count, t.short.first)
	}
	return nil
}

// survey keeps every row and learns what each column holds.
func (t *reader) survey(ctx context.Context, rest source) error {
	for _, name := range t.header.names {
		t.columns = append(t.columns, &column{name: name})
	}
	for _, r := range t.header.data {
		t.keep(r)
	}
	for n := 0; ; n++ {
		if n%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r, err := rest.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		t.keep(r)
	}
	t.nameColumns()
	if p := t.header.place; !p.isWKT() {
		t.columns[p.x].coordinate, t.columns[p.y].coordinate = true, true
	}
	return t.settleMarks()
}

func (t *reader) keep(r *record) {
	if r.blank() || t.header.record != nil && r.equal(t.header.record) {
		return
	}
	t.count++
	t.rows.add(r)
	// A sheet's cells cannot slip, so one beyond the header is just a column without a name.
	for t.separator == 0 && len(t.columns) < min(r.width(), limit.Fields) {
		t.columns = append(t.columns, &column{})
	}
	if r.len() <= len(t.columns) || r.width() <= len(t.columns) {
		for i, c := range t.columns[:min(len(t.columns), r.len())] {
			c.observe(r, i, t.count)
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
		if p := t.header.place; p.isWKT() && i == p.x || c.unnamed && c.numbers+c.words == 0 {
			c.field = noField
		} else {
			c.field = t.builder.Field(c.name)
		}
	}
}

func (t *reader) add(r *record) error {
	where := func() string { return position(t.builder.Row(), r.line) }
	point, shape, err := t.locate(r)
	switch {
	case errors.Is(err, errNoPlace):
		return t.builder.Add(nil)
	case err != nil && t.options.SkipInvalid:
		t.invalid.add(func() string { return where() + ": " + err.Error() })
		return t.builder.Add(nil)
	case err != nil:
		return fmt.Errorf("%s: %s: %w; correct it, or give --skip-invalid", t.name, where(), err)
	}
	if t.separator != 0 && r.len() < len(t.columns) && slices.ContainsFunc(t.columns[r.len():], isField) {
		t.short.add(where)
	}
	for i, c := range t.columns[:min(len(t.columns), r.len())] {
		if isField(c) {
			t.value = c.appendJSON(t.value[:0], r, i)
			t.builder.Set(c.field, t.value)
		}
	}
	if shape != nil {
		return t.builder.Add(shape)
	}
	if row := t.builder.Row(); row == t.count && row > 2 && isTotal(r, point, t.sum) {
		t.builder.Warn("%s is a total of the rows above, not a place", where())
		return t.builder.Add(nil)
	}
	t.sum = orb.Point{t.sum[0] + point[0], t.sum[1] + point[1]}
	return t.builder.AddPoint(point)
}

func isField(c *column) bool { return c.field != noField }

var errNoPlace = errors.New("no place")

// locate returns a row's point or, from WKT, its shape.
func (t *reader) locate(r *record) (point orb.Point, shape orb.Geometry, err error) {
	p := t.header.place
	fault := func(i int, err error) error {
		return fmt.Errorf("field %q: %s %w", t.columns[i].name, brief(r.at(i)), err)
	}
	if r.len() > len(t.columns) && r.width() > len(t.columns) {
		return point, nil, fmt.Errorf("it has %d cells but the header has %d; a cell that holds %q needs quotes round it",
			r.width(), len(t.columns), string(t.separator))
	}
	if isMissing(r.at(p.x)) || isMissing(r.at(p.y)) {
		return point, nil, errNoPlace
	}
	if p.isWKT() {
		shape, epsg, err := parseWKT(r.at(p.x))
		if err == nil {
			err = t.declareCRS(epsg)
		}
		if err != nil {
			return point, nil, fault(p.x, err)
		}
		return point, shape, nil
	}
	if point[0], err = parseCoordinate(t.columns[p.x], r, p.x, "EW"); err != nil {
		return point, nil, fault(p.x, err)
	}
	if point[1], err = parseCoordinate(t.columns[p.y], r, p.y, "NS"); err != nil {
		return point, nil, fault(p.y, err)
	}
	return point, nil, nil
}

func (t *reader) declareCRS(epsg string) error {
	if epsg == "" || epsg == "0" {
		return nil
	}
	if t.builder.CRS != "" && t.builder.CRS != "EPSG:"+epsg {
		return fmt.Errorf("is not in %s, as the rows before it are", t.builder.CRS)
	}
	t.builder.CRS = "EPSG:" + epsg
	return nil
}

// finish returns the layer. Columns called longitude and latitude are a declaration of
// WGS84 as good as a table can make, so they draw no warning of a missing CRS.
func (t *reader) finish() (*geo.Layer, error) {
	if t.header.place.degrees && t.builder.CRS == "" {
		t.builder.CRS = "EPSG:4326"
	}
	return t.builder.Finish()
}
