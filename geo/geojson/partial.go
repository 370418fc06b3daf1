package geojson

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// A paging is what a server said of how much of its data it sent.
type paging struct {
	total     int    // rows that it has, or 0
	totalName string // the member that says so
	moreName  string // a member that says that more pages follow, or ""
}

// The members that tell, as ArcGIS, WFS, OGC API Features, OData and open-data portals name them.
var (
	totalNames = []string{"numberMatched", "totalFeatures", "totalResults", "totalCount", "total_count", "nhits", "@odata.count"}
	flagNames  = []string{"exceededTransferLimit", "hasMore", "has_more"}
	nextNames  = []string{"@odata.nextLink", "next", "next_page_token", "nextPageToken"}
	groupNames = []string{"properties", "metadata", "meta"}
)

// note takes in a member of a collection.
func (p *paging) note(name string, value []byte) {
	switch {
	case slices.Contains(totalNames, name):
		p.noteTotal(name, value)
	case slices.Contains(flagNames, name) && strings.EqualFold(jsonvalue.Text(value), "true"),
		slices.Contains(nextNames, name) && value[0] == '"' && len(value) > len(`""`):
		p.moreName = name
	case name == "links":
		var links []struct{ Rel string }
		if json.Unmarshal(value, &links) == nil && slices.Contains(links, struct{ Rel string }{"next"}) {
			p.moreName = "a link to the next page"
		}
	case slices.Contains(groupNames, name):
		for inner, value := range members(value) {
			if !slices.Contains(groupNames, inner) {
				p.note(inner, value)
			}
		}
	}
}

func (p *paging) noteTotal(name string, value []byte) {
	if total, err := strconv.Atoi(jsonvalue.Text(value)); err == nil && total > p.total {
		p.total, p.totalName = total, name
	}
}

// warning is empty if so many rows seem to be all.
func (p *paging) warning(rows int) string {
	const advice = "this is a partial download, so fetch the other pages or export the whole layer"
	switch {
	case p.total > rows:
		return fmt.Sprintf("it holds %d of %d features (%s); %s", rows, p.total, p.totalName, advice)
	case p.moreName != "" && p.total == 0:
		return fmt.Sprintf("the server had more than these %d features (%s); %s", rows, p.moreName, advice)
	}
	return ""
}
