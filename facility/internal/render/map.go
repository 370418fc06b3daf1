package render

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"strings"
)

//go:embed page third_party/leaflet/leaflet.js third_party/leaflet/leaflet.css third_party/leaflet/LICENSE
var files embed.FS

// scripts are in the order in which they must run.
var scripts = []string{"text", "plan", "summary", "table", "cards", "screen", "ground", "fading", "layers", "markers", "labels", "drawing", "tiles", "print", "map"}

func embedded(name string) string {
	text, err := files.ReadFile(name)
	if err != nil {
		panic(err) // the names are fixed
	}
	return string(text)
}

// WriteMap writes the plan as one HTML file that needs no network.
func WriteMap(w io.Writer, plan *Plan) error {
	if len(plan.SiteOf) != len(plan.Points) || plan.Areas != nil && len(plan.Areas) != len(plan.Sites) {
		return errors.New("render: a plan needs one SiteOf a point, and one area a site or none")
	}
	// Marshal escapes <, > and &, so no text in the data can end its script element.
	data, err := json.Marshal(newPage(plan))
	if err != nil {
		return fmt.Errorf("render: %w", err)
	}
	var code strings.Builder
	for _, name := range scripts {
		code.WriteString(embedded("page/" + name + ".js"))
	}
	leaflet, _, _ := strings.Cut(embedded("third_party/leaflet/leaflet.js"), "//# sourceMappingURL")
	_, err = strings.NewReplacer(
		"{{title}}", html.EscapeString(plan.Title),
		"/*{{styles}}*/", embedded("third_party/leaflet/leaflet.css")+embedded("page/map.css"),
		"{{plan}}", string(data),
		"/*{{leaflet}}*/", "/*\n"+embedded("third_party/leaflet/LICENSE")+"*/\n"+leaflet,
		"/*{{scripts}}*/", code.String(),
	).WriteString(w, embedded("page/map.html"))
	return err
}
