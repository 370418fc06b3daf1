package render

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode"
)

// Limits on what a site's pop-up lists, which keep the map's file small.
const (
	mostProperties = 30
	longestText    = 200 // characters
	longestName    = 80  // of a point
)

// properties returns the members of a JSON object in order, as name and text.
// Numbers keep their spelling, which a browser would round.
func properties(object []byte) [][2]string {
	var list [][2]string
	decoder := json.NewDecoder(bytes.NewReader(object))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return nil
	}
	for decoder.More() && len(list) < mostProperties {
		token, _ := decoder.Token()
		name, ok := token.(string)
		var value json.RawMessage
		if !ok || decoder.Decode(&value) != nil {
			break
		}
		var text string
		if json.Unmarshal(value, &text) != nil {
			text = string(value)
		}
		if text != "" {
			list = append(list, [2]string{shortened(name, longestText), shortened(text, longestText)})
		}
	}
	return list
}

func shortened(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}

// nameIn picks the property that most likely names a site, or returns "".
func nameIn(list [][2]string) string {
	for _, wanted := range []string{"name", "title", "label", "nom", "nombre", "nome", "naam"} {
		for _, p := range list {
			if strings.EqualFold(strings.TrimSpace(p[0]), wanted) {
				return p[1]
			}
		}
	}
	for _, p := range list {
		// A number in such a field, as in R's "rownames", would read as a second site number.
		if strings.Contains(strings.ToLower(p[0]), "name") && strings.ContainsFunc(p[1], unicode.IsLetter) {
			return p[1]
		}
	}
	return ""
}
