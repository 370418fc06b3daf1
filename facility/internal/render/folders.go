package render

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// folders matches those of a path with no spaces: one that starts at a root, or
// ends in a file's name. It leaves "km/h" and web addresses alone.
var folders = regexp.MustCompile(`(^|[\s"'(=])(?:` +
	`(?:[A-Za-z]:|~|\.\.?)?[/\\](?:[^\s/\\"']*[/\\])+([^\s/\\"'])` + `|` +
	`(?:[^\s/\\"':]+[/\\])+([^\s/\\"']+\.[A-Za-z][A-Za-z0-9]{1,7}\b))`)

// withoutFolders leaves only the last part of each path in a text. A map is sent
// to others, and folders tell of people, clients and machines.
func withoutFolders(text string, known []string) string {
	longestFirst := slices.SortedFunc(slices.Values(known), func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, path := range longestFirst {
		if end := strings.LastIndexAny(strings.TrimRight(path, `/\`), `/\`); end > 0 {
			text = strings.ReplaceAll(text, path, path[end+1:])
		}
	}
	return folders.ReplaceAllString(text, "$1$2$3")
}
