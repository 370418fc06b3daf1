package main

import (
	"strings"

	"github.com/geokm/geokm/internal/option"
)

// spellings returns an option as it can be typed, the short form first.
func spellings(o option.Option) []string {
	if o.Short != "" {
		return []string{dashed(o.Short), dashed(o.Name)}
	}
	return []string{dashed(o.Name)}
}

// brief is the usage without its asides, for a completion menu.
func brief(o option.Option) string {
	text, _, _ := strings.Cut(o.Usage, " (")
	text, _, _ = strings.Cut(text, ";")
	return strings.TrimSuffix(text, ", as above")
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}
