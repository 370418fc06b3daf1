package facility

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// Set sets the option with the given long name, such as "max-sites", from its
// text as typed on a command line. "input" is the input. An unknown name or a
// value of the wrong kind is a *UsageError.
func (o *Options) Set(name, value string) error {
	var want string
	switch field := o.fields()[name].(type) {
	case *Source:
		*field = Source{Path: value}
		want = unless(value != "", "a file")
	case *string:
		*field = value
		want = unless(value != "", "a value")
	case *[]string:
		*field = strings.FieldsFunc(strings.ToLower(value), func(r rune) bool { return r == ',' || r == ' ' })
		want = unless(len(*field) > 0, "any of "+strings.Join(layerNames, ","))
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
		return usagef("%s needs %s, not %q", flag(name), want, value)
	}
	return nil
}

// SetSource sets an option that takes a layer: "input", "candidates",
// "existing", "sites" or "boundary". Any other name is a *UsageError.
func (o *Options) SetSource(name string, source Source) error {
	switch field := o.fields()[name].(type) {
	case *Source:
		*field = source
		return nil
	case nil:
		return usagef("there is no option %q", name)
	}
	return usagef("%s does not take a layer", flag(name))
}

// fields points to each option, under its name.
func (o *Options) fields() map[string]any {
	return map[string]any{
		"input": &o.Input, "candidates": &o.Candidates, "existing": &o.Existing, "sites": &o.Sites, "boundary": &o.Boundary,
		"weights": &o.Weights, "open-cost": &o.OpenCost, "demand": &o.Demand, "fixed": &o.Fixed,
		"k": &o.K, "max-sites": &o.MaxSites, "from": &o.From, "to": &o.To,
		"power": &o.Power, "rate": &o.Rate, "unit": &o.Unit, "max-distance": &o.MaxDistance,
		"epsilon": &o.Epsilon, "method": &o.Method, "delta": &o.Delta, "grid": &o.Grid, "no-bound": &o.NoBound,
		"seed": &o.Seed, "threads": &o.Threads, "time-limit": &o.TimeLimit,
		"crs": &o.CRS, "planar": &o.Planar, "lon": &o.Lon, "lat": &o.Lat,
		"layer": &o.Layer, "encoding": &o.Encoding, "decimal": &o.Decimal, "skip-invalid": &o.SkipInvalid,
		"layers": &o.Layers, "output": &o.Output, "summary": &o.Summary,
	}
}

// flag is an option's name as it is typed.
func flag(name string) string {
	switch name {
	case "input":
		return "INPUT"
	case "k":
		return "-k"
	case "output":
		return "-o"
	}
	return "--" + name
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
	if limit := numberLimits[name]; err != nil || !limit.holds(x) {
		return limit.text
	}
	*field = x
	return ""
}

// numberLimits is shared by Set and by the check of fields that were set directly.
var numberLimits = map[string]struct {
	holds func(float64) bool
	text  string
}{
	"open-cost": {func(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }, "a number, 0 or more"},
	"power":     {func(x float64) bool { return x >= 1 && x <= 4 }, "a number from 1 to 4"},
	"rate":      {func(x float64) bool { return x > 0 && x <= math.MaxFloat64 }, "a number above 0"},
	"epsilon":   {func(x float64) bool { return x > 0 && x <= 1 }, "a number above 0 and at most 1, such as 0.001 for 0.1%"},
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
