package facility

import (
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/option"
)

// Set sets the option with the given long name, such as "max-sites", from its
// text as typed on a command line. "input" is the input. An unknown name or a
// value of the wrong kind is a *UsageError.
func (o *Options) Set(name, value string) error {
	var want string
	switch field := o.field(name).(type) {
	case *Source:
		*field = Source{Path: value}
		want = unless(value != "", "a file")
	case *string:
		*field = value
		want = unless(value != "", "a value")
	case *[]string:
		*field = strings.FieldsFunc(strings.ToLower(value), func(r rune) bool { return r == ',' || r == ' ' })
		want = unless(len(*field) > 0, "any of "+strings.Join(output.LayerNames, ","))
	case *bool:
		on, err := strconv.ParseBool(value)
		*field, want = on, unless(err == nil, "true or false")
	case *int:
		want = setCount(field, value, name == "threads")
	case *float64:
		want = setNumber(field, value, name)
	case **uint64:
		seed, err := strconv.ParseUint(strings.TrimSpace(value), 10, 64)
		*field, want = &seed, unless(err == nil, "a whole number, 0 or more")
	case *time.Duration:
		want = setDuration(field, value)
	default:
		return usagef("there is no option %q", name)
	}
	if want != "" {
		return usagef("%v needs %s, not %q", message.Option(name), want, value)
	}
	return nil
}

// SetSource sets an option that takes a layer, such as "input" or "candidates".
// Any other name is a *UsageError.
func (o *Options) SetSource(name string, source Source) error {
	switch field := o.field(name).(type) {
	case *Source:
		*field = source
		return nil
	case nil:
		return usagef("there is no option %q", name)
	}
	return usagef("%v does not take a layer", message.Option(name))
}

// field points to the field of the option with that long name, or is nil.
func (o *Options) field(name string) any {
	if row, known := option.Find(name); name != "input" && (!known || row.Name != name || row.Display) {
		return nil
	}
	undashed := strings.ReplaceAll(name, "-", "")
	return reflect.ValueOf(o).Elem().FieldByNameFunc(func(field string) bool { return strings.EqualFold(field, undashed) }).Addr().Interface()
}

// has reports whether an option was given.
func (o *Options) has(name string) bool {
	field := o.field(name)
	return field != nil && !reflect.ValueOf(field).Elem().IsZero()
}

// sources lists the options that take a layer.
func (o *Options) sources() []Source {
	sources := []Source{o.Input}
	for _, row := range option.All() {
		if source, ok := o.field(row.Name).(*Source); ok {
			sources = append(sources, *source)
		}
	}
	return sources
}

func unless(ok bool, want string) string {
	if ok {
		return ""
	}
	return want
}

// The setters return what was wanted, or "" if the value will do. They refuse a
// typed zero where the field's zero would silently stand for the default.

func setCount(field *int, value string, zeroAllowed bool) string {
	n, err := strconv.ParseFloat(strings.TrimSpace(value), 64) // JSON writers send 5.0 for 5
	if err != nil || n != math.Trunc(n) || n < 0 || n > math.MaxInt32 || n == 0 && !zeroAllowed {
		return "a whole number, 1 or more"
	}
	*field = int(n)
	return ""
}

func setNumber(field *float64, value, name string) string {
	x, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if row, _ := option.Find(name); err != nil || !row.Range.Holds(x) {
		return row.Range.Text
	}
	*field = x
	return ""
}

func setDuration(field *time.Duration, value string) string {
	value = strings.ReplaceAll(value, " ", "")
	limit, err := time.ParseDuration(value)
	if seconds, notBare := strconv.ParseFloat(value, 64); !errors.Is(notBare, strconv.ErrSyntax) && seconds < 1e9 {
		limit, err = time.Duration(seconds*float64(time.Second)), nil
	}
	if err != nil || limit <= 0 {
		return "a time above 0, such as 30s or 5m"
	}
	*field = limit
	return ""
}
