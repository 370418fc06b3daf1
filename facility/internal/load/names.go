package load

import (
	"encoding/json"
	"regexp"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
)

// nameLike lists the fields that name a site without --label, the likeliest first.
var nameLike = []*regexp.Regexp{
	regexp.MustCompile(`^geokm_site_name$`),
	regexp.MustCompile(`(?i)^site_?name$`),
	regexp.MustCompile(`(?i)^(name|nom|nombre|nome|naam|navn|namn|nazwa|название|名称|名前)$`),
	regexp.MustCompile(`(?i)^(label|title)$`),
	regexp.MustCompile(`(?i)^(facility|establishment|school|store|shop|hospital|clinic|station|branch|depot|place|location)[ _]?name$`),
}

// nameSites finds the field that names the sites of each layer.
func nameSites(label string, in *Inputs) error {
	var missing error
	found := false
	for _, rows := range []*Rows{in.Existing, in.Candidates} {
		if rows == nil {
			continue
		}
		field, err := rows.Layer.Field(label)
		switch {
		case label != "" && err == nil:
			rows.label, found = &field, true
		case rows == in.Points && IsResult(rows.Layer): // its site_name is of the site that a point went to
			rows.label, missing = guessLabel(rows.Layer, nameLike[2:]), err
		default:
			rows.label, missing = guessLabel(rows.Layer, nameLike), err
		}
	}
	switch {
	case label == "" || found:
		return nil
	case missing == nil:
		return message.Errorf("--label names sites by a field, and cluster's centres have none")
	}
	return message.Errorf("--label (the name of each site): %w", missing)
}

func guessLabel(layer *geo.Layer, patterns []*regexp.Regexp) *int {
	for _, pattern := range patterns {
		for field, column := range layer.Fields() {
			if pattern.MatchString(column.Name) {
				return &field
			}
		}
	}
	return nil
}

// IsResult reports whether geokm wrote the layer.
func IsResult(layer *geo.Layer) bool { return hasFields(layer, "site_id", "row") }

// Named reports whether some layer of sites has names.
func (in *Inputs) Named() bool {
	return in.Existing != nil && in.Existing.label != nil || in.Candidates != nil && in.Candidates.label != nil
}

// Name is what the site's row calls it, or "".
func (s *Site) Name() string {
	if s.From == nil || s.From.label == nil {
		return ""
	}
	return TextOf(s.From.Layer, s.From.Index(s.Index), *s.From.label)
}

// TextOf returns one value of a layer as text, or "" if it is null.
func TextOf(layer *geo.Layer, index, wanted int) (text string) {
	for field, value := range layer.Properties(index) {
		if field == wanted && json.Unmarshal(value, &text) != nil {
			return string(value)
		}
	}
	return text
}
