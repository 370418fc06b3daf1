package report

import (
	"fmt"
	"html"
	"io"
	"strconv"
	"strings"
)

// mostLegendEntries is the most sites that get a line each in QGIS's legend.
// Past it, a line stands for all the sites of one colour.
const mostLegendEntries = 100

const unservedColour = "#222222"

// WriteStyle writes a QGIS style (.qml) for the layer "sites", "assignments",
// "areas" or "links". A site has one colour in all four.
func WriteStyle(w io.Writer, layer string, plan *Plan) error {
	draw, ok := map[string]func(colour string) symbol{
		"sites":       siteSymbols(plan.Sites),
		"assignments": pointSymbols(len(plan.Points)),
		"areas":       areaSymbol,
		"links":       linkSymbol,
	}[layer]
	if !ok {
		return fmt.Errorf("report: no style for a layer named %q", layer)
	}

	var categories, symbols strings.Builder
	count := 0
	add := func(value, label string, s symbol) {
		fmt.Fprintf(&categories, "      <category symbol=\"%d\" value=\"%s\" label=\"%s\" render=\"true\"/>\n", count, value, xmlText(label))
		s.write(&symbols, count)
		count++
	}
	colours, colourOf := plan.colourTable()
	field := "site_id"
	if len(plan.Sites) <= mostLegendEntries {
		for i, s := range plan.Sites {
			add(strconv.Itoa(i+1), strings.TrimSpace(fmt.Sprint(i+1, " ", nameIn(properties(s.Properties)))), draw(colours[colourOf[i]]))
		}
	} else {
		letters := make([]rune, len(colourOf))
		for i, c := range colourOf {
			letters[i] = 'a' + rune(c)
		}
		field = fmt.Sprintf(`if("site_id" IS NULL, NULL, substr('%s', "site_id", 1))`, string(letters))
		for c, colour := range colours {
			add(string('a'+rune(c)), fmt.Sprint("Colour ", c+1), draw(colour))
		}
	}
	if layer == "assignments" && plan.Unserved > 0 {
		add("", "Unserved", marker("cross2", 2, unservedColour, unservedColour, 0.4))
	}

	_, err := fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology">
  <renderer-v2 type="categorizedSymbol" attr="%s">
    <categories>
%s    </categories>
    <symbols>
%s    </symbols>
  </renderer-v2>
</qgis>
`, xmlText(field), &categories, &symbols)
	return err
}

// symbol is a QGIS symbol of one layer. Sizes are in millimetres.
type symbol struct {
	kind, class string
	options     [][2]string
	expressions [][2]string // options that each feature decides
}

// siteSymbols makes a marker's area grow with the demand served, and fixed sites square.
func siteSymbols(sites []Site) func(string) symbol {
	most := 0.0
	for _, s := range sites {
		most = max(most, s.Demand)
	}
	if most == 0 {
		most = 1
	}
	largest := 7.0
	if len(sites) > mostLegendEntries {
		largest = 3.5
	}
	return func(colour string) symbol {
		s := marker("circle", 4, colour, "#1c2430", largest/28)
		s.expressions = [][2]string{
			{"size", fmt.Sprintf(`max(%g, %g * sqrt(coalesce("demand_served", 0) / %g))`, largest/3.5, largest, most)},
			{"name", `if("fixed", 'square', 'circle')`},
		}
		return s
	}
}

func pointSymbols(count int) func(string) symbol {
	size := 1.3
	if count > 10_000 {
		size = 0.7
	}
	return func(colour string) symbol {
		s := marker("circle", size, colour, colour, 0)
		s.options = append(s.options, [2]string{"outline_style", "no"})
		return s
	}
}

func marker(shape string, size float64, fill, outline string, width float64) symbol {
	return symbol{kind: "marker", class: "SimpleMarker", options: [][2]string{
		{"name", shape}, {"size", fmt.Sprint(size)}, {"scale_method", "diameter"}, {"color", rgba(fill, 255)},
		{"outline_color", rgba(outline, 255)}, {"outline_width", fmt.Sprint(width)},
	}}
}

func areaSymbol(colour string) symbol {
	return symbol{kind: "fill", class: "SimpleFill", options: [][2]string{
		{"color", rgba(colour, 56)}, {"outline_color", rgba("#5b6675", 160)}, {"outline_width", "0.2"},
	}}
}

func linkSymbol(colour string) symbol {
	return symbol{kind: "line", class: "SimpleLine", options: [][2]string{{"line_color", rgba(colour, 110)}, {"line_width", "0.15"}}}
}

func (s symbol) write(b *strings.Builder, name int) {
	option := func(name, value string) string {
		return fmt.Sprintf(`<Option name="%s" type="QString" value="%s"/>`, name, xmlText(value))
	}
	fmt.Fprintf(b, "      <symbol name=\"%d\" type=\"%s\" alpha=\"1\">\n        <layer class=\"%s\" enabled=\"1\">\n", name, s.kind, s.class)
	b.WriteString("          <Option type=\"Map\">\n")
	for _, o := range s.options {
		fmt.Fprintf(b, "            %s\n", option(o[0], o[1]))
	}
	b.WriteString("          </Option>\n")
	if len(s.expressions) > 0 {
		b.WriteString("          <data_defined_properties><Option type=\"Map\"><Option name=\"properties\" type=\"Map\">\n")
		for _, e := range s.expressions {
			// Type 3 is an expression.
			fmt.Fprintf(b, `            <Option name="%s" type="Map"><Option name="active" type="bool" value="true"/>`+
				`<Option name="type" type="int" value="3"/>%s</Option>`+"\n", e[0], option("expression", e[1]))
		}
		b.WriteString("          </Option></Option></data_defined_properties>\n")
	}
	b.WriteString("        </layer>\n      </symbol>\n")
}

// rgba spells a #rrggbb colour as QGIS does.
func rgba(colour string, alpha int) string {
	v, _ := strconv.ParseUint(strings.TrimPrefix(colour, "#"), 16, 24)
	return fmt.Sprintf("%d,%d,%d,%d", v>>16, v>>8&255, v&255, alpha)
}

// xmlText escapes text, and blanks the characters that XML cannot hold.
func xmlText(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text))
}
