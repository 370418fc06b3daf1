package main

import (
	"fmt"
	"strings"

	"github.com/geokm/geokm/internal/option"
)

const (
	helpWidth   = 80
	usageColumn = 22
)

func overview() string {
	var b strings.Builder
	b.WriteString(`geokm chooses sites for a layer of points, says who goes where, and proves how
far the plan can be from the best one.

Usage:
  geokm COMMAND [options] INPUT

Commands:
`)
	for _, c := range commands() {
		fmt.Fprintf(&b, "  %-13s%s\n", c.name, c.brief)
	}
	b.WriteString(`
Examples:
  geokm inspect stores.geojson
  geokm site-select --weights cost -o plan/ stores.geojson
  geokm cluster -k 8 --demand deliveries stores.shp > clusters.geojson

"geokm COMMAND --help" lists a command's options; "geokm --version" the version.
`)
	return b.String()
}

func (c command) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage:\n  %s\n\n%s\n", strings.TrimSpace("geokm "+c.name+" "+c.arguments), c.about)
	if len(c.examples) > 0 {
		b.WriteString("\nExamples:\n")
	}
	for _, e := range c.examples {
		fmt.Fprintf(&b, "  # %s\n  geokm %s %s\n", e.purpose, c.name, e.line)
	}
	for _, group := range option.Groups {
		options := option.Of(c.name, group.Options)
		if len(options) > 0 {
			fmt.Fprintf(&b, "\n%s:\n", group.Title)
		}
		for _, o := range options {
			label := fmt.Sprintf("  %s %s", strings.Join(spellings(o), ", "), o.Value)
			b.WriteString(hanging(label, usageColumn, strings.Fields(o.Usage)))
		}
	}
	return b.String()
}

// hanging wraps words in a column to the right of a label.
func hanging(label string, column int, words []string) string {
	var b strings.Builder
	line := fmt.Sprintf("%-*s", column-1, label)
	for i, word := range words {
		if i > 0 && len(line)+1+len(word) >= helpWidth {
			b.WriteString(line + "\n")
			line = strings.Repeat(" ", column-1)
		}
		line += " " + word
	}
	return b.String() + line + "\n"
}
