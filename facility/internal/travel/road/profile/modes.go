package profile

import (
	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/geo/osm"
)

// WalkingSpeed is in km/h, as all speeds here are.
const WalkingSpeed = 5

const cyclingSpeed = 15

// The profiles.
var (
	Car = &Profile{
		Speed:     30, // a town's mix of streets and main roads
		keys:      []string{"motorcar", "motor_vehicle", "vehicle", "access"},
		onewayKey: []string{"oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"},
		speedOn:   carSpeed,
		boards:    standsForRoad,
		stoppedBy: stopsCar,
	}
	Bike = &Profile{
		Speed:     cyclingSpeed,
		keys:      []string{"bicycle", "vehicle", "access"},
		onewayKey: []string{"oneway:bicycle", "oneway:vehicle", "oneway"},
		speedOn:   bikeSpeed,
		boards:    func(tags osm.Tags) bool { return Car.speed(tags, "", true) > 0 },
		stoppedBy: isWall,
	}
	Foot = &Profile{
		Speed:     WalkingSpeed,
		keys:      []string{"foot", "access"},
		onewayKey: []string{"oneway:foot"},
		speedOn:   footSpeed,
		boards:    func(osm.Tags) bool { return true },
		stoppedBy: isWall,
	}
)

var carSpeeds = map[string]float32{
	"motorway": 90, "motorway_link": 45,
	"trunk": 85, "trunk_link": 40,
	"primary": 65, "primary_link": 30,
	"secondary": 55, "secondary_link": 25,
	"tertiary": 40, "tertiary_link": 20,
	"unclassified": 25, "residential": 25, "road": 25,
	"service": 15, "living_street": 10,
}

// surfaceSpeeds are the most that a car makes.
var surfaceSpeeds = map[string]float32{
	"unpaved": 40, "gravel": 40, "dirt": 40, "ground": 40, "grass": 40, "pebblestone": 40,
	"cobblestone": 30, "sett": 40, "earth": 20, "sand": 20, "mud": 10,
}

// shareOfLimit is the speed that a car averages, over the legal limit.
const shareOfLimit = 0.8

func carSpeed(tags osm.Tags, side string, access access) float32 {
	highway := tags.Get("highway")
	speed, isRoad := carSpeeds[highway]
	switch {
	case tags.Get("area") == "yes", highway == "steps":
		return 0
	case tags.Get("service") == "emergency_access" && access != named:
		return 0
	case isRoad:
	case access == named, access == public && highway == "track":
		return 10
	default:
		return 0
	}
	if limit, known := speedLimit(sided(tags, "maxspeed", side)); known {
		speed = shareOfLimit * limit
	}
	if most, rough := surfaceSpeeds[tags.Get("surface")]; rough {
		speed = min(speed, most)
	}
	return speed
}

func bikeSpeed(tags osm.Tags, _ string, access access) float32 {
	const pushingSpeed = 4
	switch highway := tags.Get("highway"); {
	case highway == "steps":
		return 2
	case access == pushing:
		return pushingSpeed
	case highway == "path":
		return 13
	case highway == "track":
		return 12
	case access == named, highway == "cycleway", isStreet(tags):
		return cyclingSpeed
	case isFootway(tags) && tags.Get("foot") != "no":
		return pushingSpeed
	}
	return 0
}

func footSpeed(tags osm.Tags, _ string, access access) float32 {
	sidewalk := tags.Get("sidewalk")
	hasSidewalk := sidewalk == "both" || sidewalk == "left" || sidewalk == "right" || sidewalk == "yes"
	if access == named || hasSidewalk || isStreet(tags) || isFootway(tags) {
		return WalkingSpeed
	}
	return 0
}

// isStreet reports whether a road for cars is open to slow traffic too.
func isStreet(tags osm.Tags) bool {
	highway := tags.Get("highway")
	return carSpeeds[highway] > 0 && RankOf(highway) != network.Trunk && tags.Get("motorroad") != "yes"
}

func isFootway(tags osm.Tags) bool {
	switch tags.Get("highway") {
	case "footway", "path", "track", "pedestrian", "steps", "platform", "corridor":
		return true
	}
	return isPlatform(tags)
}

// standsForRoad reports whether a ferry is classed as a road, as in ferry=primary.
func standsForRoad(tags osm.Tags) bool { return carSpeeds[tags.Get("ferry")] > 0 }

func stopsCar(tags osm.Tags, barrier string) bool {
	switch barrier {
	case "gate", "lift_gate", "cattle_grid", "border_control", "toll_booth", "sally_port", "entrance", "arch", "height_restrictor":
		return tags.Get("locked") == "yes"
	case "bollard":
		return tags.Get("bollard") != "rising"
	case "kerb":
		return tags.Get("kerb") != "lowered" && tags.Get("kerb") != "flush" && tags.Get("highway") != "crossing"
	}
	return true
}

func isWall(_ osm.Tags, barrier string) bool {
	return barrier == "wall" || barrier == "fence" || barrier == "yes"
}
