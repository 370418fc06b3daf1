package profile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo/osm"
)

func parse(text string) (tags osm.Tags) {
	for tag := range strings.SplitSeq(text, ",") {
		key, value, _ := strings.Cut(tag, "=")
		tags = append(tags, osm.Tag{Key: key, Value: value})
	}
	return tags
}

func TestSpeedsEachWayByCarBikeAndFoot(t *testing.T) {
	for tags, want := range map[string]string{
		"building=yes":                                      "0/0 0/0 0/0",
		"highway=residential":                               "25/25 15/15 5/5",
		"highway=motorway":                                  "90/0 0/0 0/0",
		"highway=motorway,oneway=no,maxspeed=none":          "112/112 0/0 0/0",
		"highway=motorway_link":                             "45/45 0/0 0/0",
		"highway=trunk":                                     "85/85 0/0 0/0",
		"highway=trunk,sidewalk=left,bicycle=yes":           "85/85 15/15 5/5",
		"highway=primary,motorroad=yes":                     "65/65 0/0 0/0",
		"highway=primary,junction=roundabout":               "65/0 15/0 5/5",
		"highway=primary,oneway=-1,oneway:bicycle=no":       "0/65 15/15 5/5",
		"highway=primary,oneway=1,cycleway=opposite_lane":   "65/0 15/15 5/5",
		"highway=primary,oneway=reversible":                 "0/0 0/0 5/5",
		"highway=primary,maxspeed=50; 40":                   "32/32 15/15 5/5",
		"highway=primary,maxspeed=35 mph;40 mph":            "45/45 15/15 5/5",
		"highway=primary,maxspeed=RO:rural":                 "72/72 15/15 5/5",
		"highway=primary,maxspeed=DE:zone30":                "24/24 15/15 5/5",
		"highway=primary,maxspeed=signals":                  "65/65 15/15 5/5",
		"highway=primary,maxspeed=0":                        "65/65 15/15 5/5",
		"highway=primary,maxspeed:backward=30,maxspeed=50":  "40/24 15/15 5/5",
		"highway=primary,surface=cobblestone":               "30/30 15/15 5/5",
		"highway=primary,motor_vehicle:forward=no":          "0/65 15/15 5/5",
		"highway=service,access=private":                    "0/0 0/0 0/0",
		"highway=service,access=no,foot=yes":                "0/0 0/0 5/5",
		"highway=service,vehicle=no,motorcar=destination":   "15/15 0/0 5/5",
		"highway=service,service=emergency_access":          "0/0 15/15 5/5",
		"highway=service,area=yes":                          "0/0 15/15 5/5",
		"highway=track":                                     "0/0 12/12 5/5",
		"highway=track,motor_vehicle=yes":                   "10/10 12/12 5/5",
		"highway=track,motor_vehicle=agricultural;forestry": "0/0 12/12 5/5",
		"highway=footway,access=yes":                        "0/0 4/4 5/5",
		"highway=footway,bicycle=designated":                "0/0 15/15 5/5",
		"highway=cycleway":                                  "0/0 15/15 0/0",
		"highway=cycleway,bicycle=dismount":                 "0/0 4/4 0/0",
		"highway=steps,oneway:foot=yes":                     "0/0 2/2 5/0",
		"highway=construction,access=yes,foot=yes":          "0/0 0/0 0/0",
		"man_made=pier":                                     "0/0 4/4 5/5",
		"route=ferry":                                       "0/0 0/0 5/5",
		"route=ferry,motorcar=yes,foot=no":                  "5/5 5/5 0/0",
		"route=ferry,motor_vehicle=no,bicycle=yes":          "0/0 5/5 5/5",
	} {
		var got []string
		for _, p := range []*Profile{Car, Bike, Foot} {
			way, _ := p.Way(parse(tags))
			got = append(got, fmt.Sprintf("%.0f/%.0f", way.Forward, way.Backward))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %s, want %s", tags, got, want)
		}
	}
}

func TestBarriersByCarBikeAndFoot(t *testing.T) {
	for tags, want := range map[string][3]bool{
		"highway=crossing":                {},
		"barrier=toll_booth":              {},
		"barrier=kerb,kerb=lowered":       {},
		"barrier=bollard,bollard=rising":  {},
		"barrier=block,motorcar=yes":      {},
		"barrier=bollard":                 {true, false, false},
		"barrier=bollard,access=yes":      {},
		"barrier=gate,locked=yes":         {true, false, false},
		"barrier=gate,access=no,foot=yes": {true, true, false},
		"barrier=fence":                   {true, true, true},
	} {
		if got := [3]bool{Car.Blocks(parse(tags)), Bike.Blocks(parse(tags)), Foot.Blocks(parse(tags))}; got != want {
			t.Errorf("%s: got %v, want %v", tags, got, want)
		}
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]float32{"20": 1200, "00:20": 1200, "1:02:03": 3723, "PT1H30M": 5400, "45 min": 2700, "long": 0, "": 0} {
		if got := seconds(text); got != want {
			t.Errorf("%q: got %g, want %g", text, got, want)
		}
	}
}

func FuzzTags(f *testing.F) {
	f.Add("highway=primary,maxspeed=DE:zone:30;1e9 mph,access=no;yes")
	f.Add("route=ferry,duration=PT1H,motorcar=yes")
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range []*Profile{Car, Bike, Foot} {
			way, _ := p.Way(parse(text))
			for _, speed := range []float32{way.Forward, way.Backward} {
				if speed != 0 && !(speed >= Slowest/2 && speed <= Fastest) || way.Seconds < 0 {
					t.Fatalf("%+v", way)
				}
			}
		}
	})
}
