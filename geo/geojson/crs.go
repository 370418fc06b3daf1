package geojson

import (
	"cmp"
	"encoding/json"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection"
)

// standardCRS is that of a geometry that no crs member covers.
const standardCRS = "EPSG:4326"

// declarations gathers the crs members of the 2008 specification, which may
// stand on any object. A layer has one CRS, so they must agree.
type declarations struct {
	ignored    bool   // the user has overridden them
	first      string // the CRS, once there is one
	last       string // the last member, so that a repeat costs nothing
	undeclared int    // geometries that no member has covered so far
}

func (d *declarations) text() string { return cmp.Or(d.first, standardCRS) }

func (d *declarations) declare(member []byte) error {
	if d.ignored || string(member) == d.last {
		return nil
	}
	d.last = string(member)
	if member[0] == '"' {
		return d.agree(jsonvalue.Text(member))
	}
	var crs struct {
		Properties struct {
			Name, URN string
			Code      json.Number
		}
	}
	err := json.Unmarshal(member, &crs)
	switch named := cmp.Or(crs.Properties.Name, crs.Properties.URN); {
	case err == nil && named != "":
		return d.agree(named)
	case err == nil && crs.Properties.Code != "":
		return d.agree("EPSG:" + string(crs.Properties.Code))
	}
	return message.Errorf("the crs member %s names no CRS; give --crs", jsonvalue.Brief(member))
}

// endOfValue is called after each top-level value, when no more members can cover its geometries.
func (d *declarations) endOfValue() error {
	if d.ignored || d.undeclared == 0 {
		return nil
	}
	d.undeclared = 0
	return d.agree(standardCRS)
}

func (d *declarations) agree(crs string) error {
	if d.first == "" {
		d.first = crs
	}
	if crs == d.first || crsName(crs) == crsName(d.first) {
		return nil
	}
	return message.Errorf("the file mixes two CRSs, %.80q and %.80q; convert it to one, or give --crs if one is wrong", d.first, crs)
}

func crsName(text string) string {
	if crs, err := projection.ParseCRS(text); err == nil {
		return crs.Name()
	}
	return text
}
