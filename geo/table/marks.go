package table

import (
	"github.com/geokm/geokm/geo/internal/numeral"
	"github.com/geokm/geokm/internal/message"
)

func single(marks numeral.Mark) bool { return marks == numeral.Point || marks == numeral.Comma }

// settleMarks gives each column its decimal mark: the one its own cells show, else the
// one the user gave, else the one that the file's other numbers show.
func (t *reader) settleMarks() error {
	p := &t.header.place
	if p.form == twoColumns {
		t.columns[p.x.column].coordinate = true
		t.columns[p.y.column].coordinate = true
	}
	var inFile, inAmounts numeral.Mark
	for _, c := range t.columns {
		c.numeric = c.holdsNumbers() && t.original == nil
		if c.coordinate && p.degrees && c.doubt != nil && c.shown == 0 {
			c.shown = c.doubt.written // there are no thousands of degrees
		}
		if c.coordinate {
			inFile |= c.shown
		} else if c.numeric {
			inFile |= c.shown
			inAmounts |= c.shown
		}
	}
	for _, c := range t.columns {
		switch {
		case c.doubt == nil || !c.numeric && !c.coordinate:
			c.mark = numeral.Point
		case single(c.shown):
			c.mark = c.shown
		case t.options.Decimal != "":
			c.mark = numeral.Given(t.options.Decimal)
		case single(inFile):
			c.mark = inFile
			if !c.coordinate && t.mayDiffer(c, inAmounts == 0) {
				t.warnOfMark(c)
			}
		case inFile == 0 && (t.separator == ',' || p.form == geometryColumn || p.form == pairColumn): // likely, but not proof
			c.mark = numeral.Point
			t.warnOfMark(c)
		case t.options.FieldsAnyway && p.form == noPlaces: // the columns are the fault to tell of first
			c.numeric = false
		default:
			return c.doubt.refusal(c.name)
		}
	}
	return nil
}

// mayDiffer reports whether a column may not follow the rest of its file. Coordinates
// often come from a program that writes points, among amounts that a person wrote.
func (t *reader) mayDiffer(c *column, byCoordinatesAlone bool) bool {
	if c.doubt.written&c.mark != 0 && (c.integers || c.currency != nil) { // 12.450 beside 950
		return true
	}
	return byCoordinatesAlone && c.mark == numeral.Point && t.separator != ','
}

func (t *reader) warnOfMark(c *column) {
	taken, other := ".", ","
	if c.mark == numeral.Comma {
		taken, other = other, taken
	}
	t.builder.Warn(`field %v: %s was read with %q as the decimal mark; if that is wrong, give --decimal %q`,
		message.Field(c.name), brief([]byte(c.doubt.text)), taken, other)
}

func (d *doubt) refusal(field string) error {
	return message.Errorf(`%w: field %v: %s could have a decimal mark or a thousands mark; give --decimal "." or --decimal ","`,
		position(d.row, d.line), message.Field(field), brief([]byte(d.text)))
}
