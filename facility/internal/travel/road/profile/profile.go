// Package profile reads OpenStreetMap's tags for a car, a bicycle or a walker.
// Its speeds and most of its rules are those of OSRM's profiles.
package profile

import (
	"strings"

	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/geo/osm"
)

// A Profile is the rules of one mode of travel.
type Profile struct {
	// Speed, in km/h, is that on a road of which nothing is known.
	Speed float32

	keys      []string // of access, the most specific first
	onewayKey []string
	speedOn   func(tags osm.Tags, side string, access access) float32 // 0 if closed
	boards    func(tags osm.Tags) bool                                // a ferry that does not name the mode
	stoppedBy func(tags osm.Tags, barrier string) bool
}

// A Way is what its tags mean to a profile.
type Way struct {
	network.Kind
	Seconds float32 // how long a ferry takes, if it says
}

// ferrySpeed, in km/h, allows for waiting and boarding.
const ferrySpeed = 5

// Way judges a way. It keeps closed roads and paths, since they show which roads are on the same land.
func (p *Profile) Way(tags osm.Tags) (way Way, keep bool) {
	highway := tags.Get("highway")
	way.Ferry = tags.Get("route") == "ferry"
	switch {
	case way.Ferry:
		way.Seconds = seconds(tags.Get("duration"))
	case highway == "proposed", highway == "" && !isPlatform(tags):
		return way, false
	}
	way.Rank = RankOf(highway)
	way.NoStop = way.Ferry || IsMotorway(highway) || isSet(tags.Get("bridge")) || isSet(tags.Get("tunnel"))
	if highway == "construction" || tags.Get("impassable") == "yes" || tags.Get("status") == "impassable" {
		return way, true
	}
	forward, backward := p.directions(tags)
	if forward {
		way.Forward = p.speed(tags, ":forward", way.Ferry)
	}
	if backward {
		way.Backward = p.speed(tags, ":backward", way.Ferry)
	}
	return way, way.Open() || !way.Ferry
}

func (p *Profile) speed(tags osm.Tags, side string, ferry bool) float32 {
	access := p.access(tags, side)
	switch {
	case access == closed:
		return 0
	case !ferry:
		return p.speedOn(tags, side, access)
	case access >= pushing || p.boards(tags):
		return ferrySpeed
	}
	return 0
}

// Blocks reports whether a node is a barrier to the mode.
func (p *Profile) Blocks(tags osm.Tags) bool {
	barrier := tags.Get("barrier")
	if !isSet(barrier) {
		return false
	}
	if access := p.access(tags, ""); access != unstated {
		return access == closed
	}
	return p.stoppedBy(tags, barrier)
}

type access int

const (
	closed   access = iota
	unstated        // the kind of road decides
	public          // open to all whom the kind of road suits
	pushing         // bicycle=dismount
	named           // open by a tag for this mode
)

func (p *Profile) access(tags osm.Tags, side string) access {
	for _, key := range p.keys {
		result := unstated
		for value := range strings.SplitSeq(sided(tags, key, side), ";") {
			switch strings.TrimSpace(value) {
			case "yes", "permissive", "designated", "destination", "customers":
				if key == "access" {
					return public
				}
				return named
			case "dismount":
				return pushing
			case "no", "private", "delivery", "permit", "residents", "agricultural", "forestry",
				"emergency", "psv", "bus", "taxi", "military", "use_sidepath":
				result = closed
			case "official":
				if key == "foot" || key == "bicycle" { // an old word for designated
					return named
				}
				result = closed
			}
		}
		if result == closed {
			return closed
		}
	}
	return unstated
}

// sided returns the value of a key for one direction of travel.
func sided(tags osm.Tags, key, side string) (value string) {
	for _, tag := range tags {
		switch rest, found := strings.CutPrefix(tag.Key, key); {
		case found && rest == side:
			return tag.Value
		case found && rest == "":
			value = tag.Value
		}
	}
	return value
}

func (p *Profile) directions(tags osm.Tags) (forward, backward bool) {
	for _, key := range p.onewayKey {
		if key == "oneway" && p == Bike && hasContraflow(tags) {
			return true, true
		}
		switch tags.Get(key) {
		case "yes", "1", "true":
			return true, false
		case "-1", "reverse":
			return false, true
		case "no", "0", "false", "alternating":
			return true, true
		case "reversible": // by the time of day
			return false, false
		}
	}
	junction := tags.Get("junction")
	implied := junction == "roundabout" || junction == "circular" || tags.Get("highway") == "motorway"
	return true, p == Foot || !implied
}

func hasContraflow(tags osm.Tags) bool {
	for _, key := range [...]string{"cycleway", "cycleway:left", "cycleway:right"} {
		if strings.HasPrefix(tags.Get(key), "opposite") {
			return true
		}
	}
	return false
}

func isSet(value string) bool { return value != "" && value != "no" }

func isPlatform(tags osm.Tags) bool {
	return tags.Get("man_made") == "pier" || tags.Get("railway") == "platform" || tags.Get("public_transport") == "platform"
}

// IsMotorway reports whether a value of the highway key is a motorway or its slip road.
func IsMotorway(highway string) bool { return highway == "motorway" || highway == "motorway_link" }

// RankOf ranks a value of the highway key.
func RankOf(highway string) network.Rank {
	switch strings.TrimSuffix(highway, "_link") {
	case "motorway", "trunk":
		return network.Trunk
	case "primary":
		return network.Primary
	case "secondary":
		return network.Secondary
	case "tertiary":
		return network.Tertiary
	case "unclassified", "residential", "living_street", "road":
		return network.Street
	}
	return network.Path
}
