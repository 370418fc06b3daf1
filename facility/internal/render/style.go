package render

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// mostLegendEntries is the most sites that get a line each in QGIS's legend, and
// a label. Past it, a line stands for all the sites of one colour.
const mostLegendEntries = 100

const inkColour, unservedColour = "#1c2430", "#222222"

// WriteStyle writes a QGIS style (.qml) for the layer "sites", "assignments",
// "areas", "links" or "candidates". A site has one colour in the first four.
func WriteStyle(w io.Writer, layer string, plan *Plan) error {
	var renderer, labels string
	switch layer {
	case "sites":
		renderer, labels = plan.bySite(plan.siteSymbols(), nil), plan.siteLabels()
	case "assignments":
		var unserved *symbol
		if plan.Unserved > 0 {
			unserved = new(marker("cross2", 2, unservedColour, unservedColour, 0.4))
		}
		renderer = plan.bySite(pointSymbols(len(plan.Points)), unserved)
	case "areas":
		renderer = plan.bySite(areaSymbol, nil)
	case "links":
		renderer = plan.bySite(linkSymbol, nil)
	case "candidates":
		renderer = plan.bySwapCost()
	default:
		return fmt.Errorf("render: no style for a layer named %q", layer)
	}
	_, err := fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="%d">
%s%s</qgis>
`, min(len(labels), 1), renderer, labels)
	return err
}

// field quotes one of our fields for an expression.
func (p *Plan) field(name string) string {
	return `"` + cmp.Or(p.Renamed[name], name) + `"`
}

// categories is a renderer that picks a symbol by the value of an expression.
type categories struct {
	list, symbols strings.Builder
	count         int
}

func (c *categories) add(value, label string, s symbol) {
	fmt.Fprintf(&c.list, "      <category symbol=\"%d\" value=\"%s\" label=\"%s\" render=\"true\"/>\n", c.count, value, xmlText(label))
	s.write(&c.symbols, c.count)
	c.count++
}

func (c *categories) by(expression string) string {
	return fmt.Sprintf(`  <renderer-v2 type="categorizedSymbol" attr="%s">
    <categories>
%s    </categories>
    <symbols>
%s    </symbols>
  </renderer-v2>
`, xmlText(expression), &c.list, &c.symbols)
}

// bySite gives the sites that are not muted a line each in the legend if they are few, new ones first.
func (p *Plan) bySite(draw func(colour string, status Status) symbol, unserved *symbol) string {
	var c categories
	colours, colourOf := p.colourTable()
	id := p.field("site_id")
	expression, muted, changes := id, 0, p.changes()
	if p.mutesExisting() {
		muted = p.count(Existing)
	}
	// Only the sites' layer has a field for the status, so a string holds a letter for each site.
	letters := make([]rune, len(colourOf))
	for i, colour := range colourOf {
		letters[i] = 'a' + rune(colour)
	}
	letter := fmt.Sprintf(`substr('%s', %s, 1)`, string(letters), id)
	if len(p.Sites)-muted > mostLegendEntries {
		expression = fmt.Sprintf(`if(%s IS NULL, NULL, %s)`, id, letter)
		for k, colour := range colours {
			if colour != mutedColour {
				c.add(string('a'+rune(k)), fmt.Sprint("Colour ", c.count+1), draw(colour, Chosen))
			}
		}
	} else {
		for _, status := range []Status{Chosen, Fixed, Existing} {
			for i := range p.Sites {
				if s := &p.Sites[i]; s.Status == status && colours[colourOf[i]] != mutedColour {
					c.add(strconv.Itoa(i+1), s.legendEntry(i+1, changes), draw(colours[colourOf[i]], status))
				}
			}
		}
	}
	for k, colour := range colours {
		if value := string('a' + rune(k)); colour == mutedColour {
			expression = fmt.Sprintf(`if(%s IS NOT NULL AND %s = '%s', '%[3]s', %s)`, id, letter, value, expression)
			c.add(value, "Existing sites", draw(colour, Existing))
		}
	}
	if unserved != nil {
		c.add("", "Unserved", *unserved)
	}
	return c.by(expression)
}

func (s *Site) legendEntry(id int, changes bool) string {
	entry := strings.TrimSpace(fmt.Sprint(id, " ", s.name()))
	if changes {
		entry += map[Status]string{Chosen: " (new)", Existing: " (existing)"}[s.Status]
	}
	return entry
}

// siteSymbols makes a marker's area grow with the demand served, and fixed or existing sites square.
func (p *Plan) siteSymbols() func(string, Status) symbol {
	most, coloured := 0.0, len(p.Sites)
	muted := p.mutesExisting()
	for _, s := range p.Sites {
		if muted && s.Status == Existing {
			coloured--
		} else {
			most = max(most, s.Demand)
		}
	}
	if most == 0 {
		most = 1
	}
	largest := 7.0
	if coloured > mostLegendEntries {
		largest = 3.5
	}
	return func(colour string, status Status) symbol {
		if colour == mutedColour {
			return marker("square", 1.6, colour, "#ffffff", 0.15)
		}
		s := marker(map[bool]string{true: "circle", false: "square"}[status == Chosen], 4, colour, inkColour, largest/28)
		s.expressions = [][2]string{
			{"size", fmt.Sprintf(`max(%g, %g * sqrt(coalesce(%s, 0) / %g))`, largest/3.5, largest, p.field("demand_served"), most)},
			{"name", fmt.Sprintf(`if(%s, 'square', 'circle')`, p.field("fixed"))},
		}
		return s
	}
}

// siteLabels names the sites, with how full they are. Beside many existing sites only the others are named.
func (p *Plan) siteLabels() string {
	// attribute gives NULL for a field that the layer lacks, where a quoted name is an error.
	optional := func(name string) string { return "attribute('" + strings.Trim(p.field(name), `"`) + "')" }
	text := fmt.Sprintf(`coalesce(nullif(%s, ''), 'Site ' || %s) || coalesce(' (' || floor(100 * %s + 1e-6) || '%%)', '')`,
		optional("site_name"), p.field("site_id"), optional("utilisation"))
	labelled := len(p.Sites)
	if p.mutesExisting() {
		text = fmt.Sprintf(`if(%s, NULL, %s)`, optional("existing"), text)
		labelled -= p.count(Existing)
	}
	if labelled > 10*mostLegendEntries { // QGIS would take long to place them, and they would hide the map
		return ""
	}
	return fmt.Sprintf(`  <labeling type="simple">
    <settings>
      <text-style fieldName="%s" isExpression="1" fontWeight="63" fontSize="9" fontSizeUnit="Point" textColor="%s" allowHtml="0">
        <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.9"/>
      </text-style>
      <placement placement="6" offsetType="1" dist="0.6" distUnits="MM"/>
      <rendering drawLabels="1" obstacle="0"/>
    </settings>
  </labeling>
`, xmlText(text), rgba(inkColour, 255))
}

// bySwapCost shades the candidates by how much of the total their best exchange would add.
func (p *Plan) bySwapCost() string {
	var c categories
	cost := p.field("swap_cost")
	expression := fmt.Sprintf("CASE WHEN %s IS NULL THEN 'none'", cost)
	for i, class := range []struct {
		share, size   float64
		label, colour string
	}{
		{0.001, 3.2, "Adds under 0.1%", "#3f007d"},
		{0.01, 2.4, "Adds 0.1% to 1%", "#807dba"},
		{0.05, 1.8, "Adds 1% to 5%", "#bcbddc"},
	} {
		expression += fmt.Sprintf(" WHEN %s <= %g THEN '%d'", cost, class.share*(p.Opening+p.Service), i)
		c.add(strconv.Itoa(i), class.label, marker("diamond", class.size, class.colour, "#ffffff", 0.15))
	}
	c.add("more", "Adds over 5%", marker("diamond", 1.3, "#d9d9d9", mutedColour, 0.1))
	c.add("none", "Can replace no site", marker("diamond", 1.3, "#ffffff", mutedColour, 0.1))
	return c.by(expression + " ELSE 'more' END")
}

func pointSymbols(count int) func(string, Status) symbol {
	size := 1.3
	if count > 10_000 {
		size = 0.7
	}
	return func(colour string, _ Status) symbol {
		s := marker("circle", size, colour, colour, 0)
		s.options = append(s.options, [2]string{"outline_style", "no"})
		return s
	}
}

func areaSymbol(colour string, _ Status) symbol {
	return symbol{kind: "fill", class: "SimpleFill", options: [][2]string{
		{"color", rgba(colour, 56)}, {"outline_color", rgba("#5b6675", 160)}, {"outline_width", "0.2"},
	}}
}

func linkSymbol(colour string, _ Status) symbol {
	return symbol{kind: "line", class: "SimpleLine", options: [][2]string{{"line_color", rgba(colour, 110)}, {"line_width", "0.15"}}}
}
