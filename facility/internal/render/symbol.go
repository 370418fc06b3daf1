package render

import (
	"fmt"
	"html"
	"strconv"
	"strings"
)

// symbol is a QGIS symbol of one layer. Sizes are in millimetres.
type symbol struct {
	kind, class string
	options     [][2]string
	expressions [][2]string // options that each feature decides
}

func marker(shape string, size float64, fill, outline string, width float64) symbol {
	return symbol{kind: "marker", class: "SimpleMarker", options: [][2]string{
		{"name", shape}, {"size", fmt.Sprint(size)}, {"scale_method", "diameter"}, {"color", rgba(fill, 255)},
		{"outline_color", rgba(outline, 255)}, {"outline_width", fmt.Sprint(width)},
	}}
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
