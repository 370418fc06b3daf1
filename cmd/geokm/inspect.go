package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/internal/words"
)

func inspect(call invocation) error {
	if err := call.setInput(); err != nil {
		return err
	}
	d, err := facility.Inspect(call.search, call.options)
	if d == nil {
		return err
	}
	defer warn(d.Warnings)
	if !call.json {
		return cmp.Or(show(describeLayer(d, err == nil)+describeFields(d.Fields)), err)
	}
	return cmp.Or(printJSON(d), err)
}

func printJSON(value any) error {
	encoder := json.NewEncoder(dataStream())
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func describeLayer(d *facility.Description, placed bool) string {
	crs, x, y := d.CRS, "longitude", "latitude"
	if d.Planar {
		crs, x, y = "none: plain x, y", "x", "y"
	}
	if !placed {
		crs = "unknown"
	}
	extent := "none"
	if e := d.Extent; e != nil {
		extent = fmt.Sprintf("%s %s, %s %s", x, span(e[0], e[2]), y, span(e[1], e[3]))
	}
	rows := words.Rounded(float64(d.Points+d.Skipped), 1)
	if d.Skipped > 0 {
		rows += ", of which " + words.Rounded(float64(d.Skipped), 1) + " without a place"
	}
	return fmt.Sprintf("Format    %s\nEncoding  %s\nCRS       %s\nExtent    %s\nRows      %s\n",
		plain(d.Format), plain(d.Encoding), plain(crs), extent, rows)
}

func describeFields(fields []facility.FieldDescription) string {
	if len(fields) == 0 {
		return "Fields    none\n"
	}
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\nField\tType\tEmpty\tValues\n")
	for _, f := range fields {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", plain(f.Name), f.Type, words.Rounded(float64(f.Empty), 1), plain(describeValues(f)))
	}
	table.Flush()
	return b.String()
}

func describeValues(f facility.FieldDescription) string {
	switch {
	case f.Min == nil && f.Example == "":
		return "none"
	case f.Min == nil:
		return "such as " + f.Example
	case f.Example == "":
		return span(*f.Min, *f.Max)
	}
	return fmt.Sprintf("%s, %s; others such as %s", words.Count(f.Numbers, "number"), span(*f.Min, *f.Max), f.Example)
}

// span has no thousands marks, so that its ends look as they do in the file.
func span(low, high float64) string {
	format := func(x float64) string {
		if x == math.Trunc(x) && math.Abs(x) < 1e15 {
			return strconv.FormatFloat(x, 'f', 0, 64)
		}
		return strconv.FormatFloat(x, 'g', 9, 64)
	}
	return format(low) + " to " + format(high)
}
