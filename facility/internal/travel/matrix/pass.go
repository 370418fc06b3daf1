package matrix

import (
	"errors"
	"math"
	"slices"

	"github.com/geokm/geokm/geo/table"
	"github.com/geokm/geokm/internal/message"
)

// A pass is one reading of the file.
type pass struct {
	*reader
	layout   layout
	turned   bool // it is the second, with the points and the sites exchanged
	name     message.Layer
	from, to side
	columns  []column
	warnings message.Warnings

	matched  int // pairs whose keys are both known
	reversed int // other pairs, whose keys would be known the other way round
	values   int
	largest  float64
	oneWay   bool // some matched pair would not be known the other way round
}

// A side is the origins or the destinations of the table.
type side struct {
	keys   *index
	kind   string // "point" or "site"
	where  error  // the keys are, as part of a message
	met    []bool // by key
	shared []bool // by key: the other side has it too
	strays sample
}

func newSide(kind string, keys, others *index) side {
	s := side{keys: keys, kind: kind, met: make([]bool, len(keys.distinct)), shared: make([]bool, len(keys.distinct))}
	for key, text := range keys.distinct {
		s.shared[key] = others.find([]byte(text)) != noKey
	}
	return s
}

func (s *side) find(text []byte) int32 {
	key := s.keys.find(text)
	if key == noKey {
		s.strays.add(text)
	} else {
		s.met[key] = true
	}
	return key
}

func (p *pass) read(rows *table.Rows, l layout) (err error) {
	p.layout, p.name = l, message.Layer(rows.Name)
	p.from = newSide("point", p.points, p.sites)
	p.to = newSide("site", p.sites, p.points)
	if l.reversed {
		p.from, p.to = p.to, p.from
	}
	fields := rows.Fields()
	p.from.where = message.Errorf("field %v", message.Field(fields[l.from]))
	if l.wide {
		p.to.where = errors.New("the header")
		err = p.readWide(rows)
	} else {
		p.to.where = message.Errorf("field %v", message.Field(fields[l.to]))
		err = rows.Each([]int{l.value}, p.readPair)
	}
	p.warnings = slices.Concat(rows.Warnings(), l.warnings)
	return err
}

func (p *pass) readPair(row *table.Row) error {
	const rowsBetweenReports = 1 << 16
	if row.Number%rowsBetweenReports == 0 {
		p.report(row)
	}
	origin, destination := row.Text(p.layout.from), row.Text(p.layout.to)
	from, to := p.from.find(origin), p.to.find(destination)
	if from != noKey && to != noKey {
		return p.add(row, p.layout.value, from, to, row.Values[0])
	}
	if p.to.keys.find(origin) != noKey && p.from.keys.find(destination) != noKey {
		p.reversed++
	}
	return nil
}

func (p *pass) readWide(rows *table.Rows) error {
	var columns []int
	var keys []int32
	var ofOtherKind, ofBothKinds int // keys in the header
	start := max(1, firstKey(rows.Header, p.to.keys))
	for i, name := range rows.Header {
		if i == p.layout.from || name == "" {
			continue
		}
		isOther := p.from.keys.find([]byte(name)) != noKey
		if i < start && !isOther && p.layout.from > 0 { // a label beside the key
			continue
		}
		key := p.to.find([]byte(name))
		if key != noKey {
			columns, keys = append(columns, i), append(keys, key)
		}
		if isOther && key != noKey {
			ofBothKinds++
		} else if isOther {
			ofOtherKind++
		}
	}
	return rows.Each(columns, func(row *table.Row) error {
		p.report(row)
		text := row.Text(p.layout.from)
		from := p.from.find(text)
		if p.to.keys.find(text) != noKey {
			p.reversed += ofOtherKind
			if from == noKey {
				p.reversed += ofBothKinds
			}
		}
		for n := 0; n < len(columns) && from != noKey; n++ {
			if err := p.add(row, columns[n], from, keys[n], row.Values[n]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (p *pass) report(row *table.Row) {
	if p.source.Progress != nil {
		p.source.Progress(row.Number)
	}
}

func (p *pass) add(row *table.Row, cell int, from, to int32, value float64) error {
	p.matched++
	p.oneWay = p.oneWay || !p.from.shared[from] || !p.to.shared[to]
	point, site := from, to
	if p.layout.reversed {
		point, site = to, from
	}
	if value < 0 {
		return row.Fault(cell, message.Errorf("is negative, for the point %q and the site %q; if there is no route, leave it empty",
			p.points.distinct[point], p.sites.distinct[site]))
	}
	if math.IsNaN(value) || math.IsInf(value, 1) {
		return nil
	}
	p.values++
	p.largest = max(p.largest, value)
	if twice := p.columns[site].add(point, math.Abs(value), len(p.points.distinct)); twice != nil { // Abs, for -0
		return message.Errorf("%v: %w", p.name, p.explain(twice, site))
	}
	return nil
}

// fitsReversed reports whether the other way round would match all of these pairs, and more.
func (p *pass) fitsReversed() bool { return p.reversed > 0 && !p.oneWay }
