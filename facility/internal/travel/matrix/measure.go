package matrix

import (
	"slices"

	"github.com/geokm/geokm/geo/table"
	"github.com/geokm/geokm/internal/message"
)

// A measure is the name of a column of values, and its unit where the name settles that.
type measure struct {
	name string
	time bool
	unit string
}

// measures come likeliest first. Those of QNEAT3 and pgRouting may be times or lengths.
var measures = []measure{
	{"totalcost", false, ""}, {"aggcost", false, ""},
	{"distkm", false, "km"}, {"totalkilometers", false, "km"}, {"totalmeters", false, "m"}, {"totalmiles", false, "mi"},
	{"totaldistance", false, ""}, {"totallength", false, ""}, {"distance", false, ""}, {"dist", false, ""}, {"neardist", false, ""},
	{"durationh", true, "h"}, {"traveltime", true, ""}, {"traveltimep50", true, "min"}, {"totalminutes", true, "min"},
	{"totaltime", true, ""}, {"totaltraveltime", true, ""}, {"totalwalktime", true, ""}, {"totaltrucktraveltime", true, ""},
	{"duration", true, ""}, {"time", true, ""}, {"minutes", true, "min"}, {"seconds", true, "s"},
	{"cost", false, ""},
}

// findValue prefers a column in the user's unit, and then one of the same kind, time or length.
func (l *layout) findValue(rows *table.Rows, unit string) error {
	names := plainNames(rows.Header)
	known := slices.DeleteFunc(slices.Clone(measures), func(m measure) bool { return !slices.Contains(names, m.name) })
	if len(known) == 0 {
		return l.takeOnlyOther(rows)
	}
	time := unit == "s" || unit == "min" || unit == "h"
	best := slices.IndexFunc(known, func(m measure) bool { return m.unit == unit && unit != "" })
	if best < 0 {
		best = max(0, slices.IndexFunc(known, func(m measure) bool { return m.time == time }))
	}
	chosen := known[best]
	l.value = slices.Index(names, chosen.name)
	in, field := message.Layer(rows.Name), message.Field(rows.Header[l.value])
	switch rival := known[min(1, len(known)-1)]; {
	case unit != "" && chosen.unit != "" && chosen.unit != unit:
		l.warnings.Add("%v: field %v is in %s, but --unit calls its values %s and converts nothing", in, field, chosen.unit, unit)
	case unit != "" && chosen.time && !time:
		l.warnings.Add("%v: field %v is a time, but --unit calls its values %s", in, field, unit)
	case unit == "" && rival != chosen:
		l.warnings.Add("%v: the values were taken from field %v, not %v; --unit or --matrix-fields chooses another",
			in, field, message.Field(rows.Header[slices.Index(names, rival.name)]))
	}
	return nil
}

func (l *layout) takeOnlyOther(rows *table.Rows) error {
	var others []int
	for i, name := range rows.Header {
		if i != l.from && i != l.to && name != "" {
			others = append(others, i)
		}
	}
	if len(others) != 1 {
		return message.Errorf("%v: cannot tell which of %q has the distances; name the columns of the point, the site and the value with --matrix-fields",
			message.Layer(rows.Name), rows.Fields())
	}
	l.value = others[0]
	return nil
}
