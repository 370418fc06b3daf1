package fieldname

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/geokm/geokm/geo/internal/choose"
	"github.com/geokm/geokm/internal/message"
)

// Find returns the index of name among a layer's fields. Failing an exact match, case
// and outer spaces are ignored if that leaves one. The error lists the fields there are.
func Find(layer string, fields []string, name string) (int, error) {
	if i := slices.Index(fields, name); i >= 0 {
		return i, nil
	}
	var alike []string
	wanted := norm.NFC.String(strings.TrimSpace(name))
	for _, field := range fields {
		if strings.EqualFold(norm.NFC.String(strings.TrimSpace(field)), wanted) {
			alike = append(alike, field)
		}
	}
	in, field := message.Layer(layer), message.Field(name)
	switch {
	case len(alike) == 1:
		return slices.Index(fields, alike[0]), nil
	case len(alike) > 1:
		return 0, message.Errorf("%v: the field %v could be any of %s; give its exact name", in, field, choose.List(alike))
	case len(fields) == 0:
		return 0, message.Errorf("%v has no field %v, nor any other", in, field)
	}
	return 0, message.Errorf("%v has no field %v; its fields are %s", in, field, choose.List(fields))
}
