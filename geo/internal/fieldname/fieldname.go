// Package fieldname gives every column of a table a name of its own.
package fieldname

import "strconv"

// Distinct returns names with an empty one as field_<position>, and a repeat as
// name_2, name_3 and so on. A name that was not empty or a repeat stays as it is.
func Distinct(names []string) []string {
	taken := make(map[string]bool, len(names))
	for _, name := range names {
		taken[name] = true
	}
	distinct := make([]string, len(names))
	uses := make(map[string]int, len(names))
	for i, name := range names {
		base := name
		if name == "" {
			base = "field_" + strconv.Itoa(i+1)
		}
		distinct[i] = base
		if name != "" && uses[name] == 0 {
			uses[name] = 1
			continue
		}
		for n := max(uses[base], 1) + 1; taken[distinct[i]]; n++ {
			distinct[i] = base + "_" + strconv.Itoa(n)
			if name != "" {
				uses[base] = n
			}
		}
		taken[distinct[i]] = true
	}
	return distinct
}
