// Package choose picks one layer of a file that may hold several, and lists choices in messages.
package choose

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/internal/message"
)

// Layer returns the index of the layer that the user wants from a file, or of
// its only one. There must be at least one. Case, folders and suffixes may be
// left out of wanted as long as one layer matches.
func Layer(file string, layers []string, wanted string) (int, error) {
	if wanted == "" {
		if len(layers) == 1 {
			return 0, nil
		}
		return 0, message.Errorf("%v holds %d layers; choose one with --layer: %s", message.Layer(file), len(layers), List(layers))
	}
	if i := slices.Index(layers, wanted); i >= 0 {
		return i, nil
	}
	for _, shorten := range []func(string) string{strings.TrimSpace, stem, path.Base, func(s string) string { return stem(path.Base(s)) }} {
		var matches []string
		for _, layer := range layers {
			if strings.EqualFold(shorten(layer), strings.TrimSpace(wanted)) {
				matches = append(matches, layer)
			}
		}
		if len(matches) == 1 {
			return slices.Index(layers, matches[0]), nil
		} else if len(matches) > 1 {
			return 0, message.Errorf("%v: --layer %q could be any of %s; give the whole name", message.Layer(file), wanted, List(matches))
		}
	}
	return 0, message.Errorf("%v has no layer %q; --layer takes one of %s", message.Layer(file), wanted, List(layers))
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// List quotes the names that a user may choose from.
func List(names []string) string {
	const most = 60
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
