// Package road measures trips along roads, from an OpenStreetMap file or a layer of lines.
//
// A trip is the straight walk to the nearest usable road, the best route, and
// the walk from the road to the site. Package profile reads the tags, package
// network joins the lines and snaps places to them, and package graph finds the routes.
package road

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/facility/internal/travel/road/profile"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// A Mode is a way of travelling. The empty one is Car.
type Mode string

// The modes.
const (
	Car  Mode = "car"
	Bike Mode = "bike"
	Foot Mode = "foot"
)

var profiles = map[Mode]*profile.Profile{Car: profile.Car, Bike: profile.Bike, Foot: profile.Foot}

// ParseMode checks the name of a mode.
func ParseMode(name string) (Mode, error) {
	mode := Mode(strings.ToLower(strings.TrimSpace(name)))
	switch {
	case mode == "":
		return Car, nil
	case profiles[mode] == nil:
		return "", &OptionError{message.Errorf("--travel must be car, bike or foot, not %q", name)}
	}
	return mode, nil
}

// Settings say how to travel.
type Settings struct {
	Mode     Mode
	ByTime   bool    // the fastest route, in seconds; else the shortest, in metres. Planar coordinates count as metres.
	Unit     float64 // the metres or seconds in the unit of all distances handed out; 0 is 1
	FromSite bool    // trips start at the site
	MaxSnap  float64 // the longest walk, in metres; 0 is 1 km, or in a plane the size of the network

	Oneway string          // a line layer's field
	Speed  string          // a line layer's field, or a speed
	Read   geo.ReadOptions // for a line layer

	Threads  int
	Progress func(stage string, done float64) // may be nil; called on the caller's goroutine, with done from 0 to 1
}

func (s *Settings) complete() (err error) {
	if s.Unit == 0 {
		s.Unit = 1
	}
	if s.Threads < 1 {
		s.Threads = runtime.GOMAXPROCS(0)
	}
	if s.Progress == nil {
		s.Progress = func(string, float64) {}
	}
	s.Mode, err = ParseMode(string(s.Mode))
	return err
}

// The stages of Settings.Progress.
const (
	reading   = "reading roads"
	snapping  = "snapping"
	preparing = "preparing routes"
	routing   = "routing"
)

// An OptionError reports settings that are wrong whatever the rows of the file hold.
type OptionError struct{ error }

func (e *OptionError) Unwrap() error { return e.error }

// An ExtentError reports that none of the points, or none of the sites, is near a road.
type ExtentError struct {
	error
	Roads, Places orb.Bound
}

func (e *ExtentError) Unwrap() error { return e.error }

// A Network is the roads of one file, for one mode. It is safe for concurrent use.
type Network struct {
	Name     string
	Credit   string // what outputs must say of the source, if anything
	Warnings message.Warnings

	settings Settings
	roads    *network.Network
}

// build finishes a network. Some scraps are normal in an extract, but in a layer each is worth a look.
func (n *Network) build(ctx context.Context, lines *network.Lines, reportScraps bool) (_ *Network, err error) {
	if n.roads, err = network.New(ctx, lines, n.settings.Threads); err != nil {
		return nil, err
	}
	pieces := n.roads.Pieces
	if pieces.Kept == 0 {
		return nil, message.Errorf("%v has no road on which a trip by %s can start; motorways, bridges, tunnels and ferries do not count",
			message.Layer(n.Name), n.settings.Mode)
	}
	const notableScraps = 0.1 // extracts of cities have up to half of this share
	scraps := pieces.Scraps / pieces.Length
	if pieces.Apart > 1 && reportScraps {
		n.Warnings.Add("%v falls into %d pieces that no road joins; the largest has %s of the roads, and another is at %s%s",
			message.Layer(n.Name), pieces.Apart, percent(pieces.Largest/pieces.Length), place(pieces.Other), n.scrapsNote())
	} else if scraps > notableScraps {
		n.Warnings.Add("%v: %s of the roads have no route to the rest, or none back, so no trip starts on them", message.Layer(n.Name), percent(scraps))
	}
	n.settings.Progress(reading, 1)
	return n, nil
}

func (n *Network) scrapsNote() string {
	switch pieces := n.roads.Pieces; {
	case pieces.Kept == 1:
		return "; points are joined to the largest alone"
	case pieces.Scraps > 0:
		return fmt.Sprintf("; points are joined to %d of them, and the rest are too small", pieces.Kept)
	}
	return ""
}

// percent never rounds up to the whole.
func percent(share float64) string { return words.Rounded(min(100*share, 99.9), 3) + "%" }

func place(p orb.Point) string { return fmt.Sprintf("%.8g, %.8g", p[0], p[1]) }

// A Road is a line to draw, with its rank: 0 for a motorway or trunk road, then
// primary, secondary, tertiary, street, and 5 for a service road or a path.
type Road = network.Road

// MainRoads returns the roads that meet a box, simplified, the most important
// first and with at most so many vertices in all. Their longitudes are within half a turn of the box.
func (n *Network) MainRoads(within orb.Bound, mostVertices int) []Road {
	return n.roads.MainRoads(within, mostVertices)
}
