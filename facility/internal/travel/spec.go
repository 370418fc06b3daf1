package travel

import (
	"cmp"
	"strings"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel/road"
	"github.com/geokm/geokm/internal/message"
)

// Spec says how to measure. Parse fills in the rest.
type Spec struct {
	load.Reader
	Roads, Matrix load.Source
	Key, SiteKey  string

	Power, Epsilon float64 // they decide how much distortion the solver can bear
	AnyReach       bool    // the solver looks for a reach of its own
	Threads        int
	Progress       func(done float64) // of preparing the roads

	Unit  Unit
	Reach float64 // the longest distance served, in Unit; 0 is none

	road         road.Settings
	matrixFields []string
}

// Texts are the options about travel, as typed.
type Texts struct {
	Unit, MaxDistance                       string
	Mode, Direction, Oneway, Speed, MaxSnap string
	MatrixFields                            string
}

// Parse checks all that can be checked without reading a file.
func (s *Spec) Parse(t Texts, warnings *message.Warnings) error {
	if err := s.parseUnit(strings.ToLower(t.Unit), t.MaxDistance, warnings); err != nil {
		return err
	}
	if t.Direction != "" && !s.Roads.Given() && !s.Matrix.Given() {
		return message.Errorf("--direction needs --roads or --matrix")
	}
	if t.MatrixFields != "" {
		s.matrixFields = strings.Split(t.MatrixFields, ",")
		if len(s.matrixFields) != 3 {
			return message.Errorf("--matrix-fields needs three columns, as POINT,SITE,VALUE, not %q", t.MatrixFields)
		}
	}
	return s.parseRoads(t)
}

func (s *Spec) parseUnit(name, maxDistance string, warnings *message.Warnings) error {
	reach, ok := parseQuantity(maxDistance)
	if maxDistance != "" && !ok {
		return message.Errorf("--max-distance needs a distance above 0, such as 4, 500m, 2.5mi or 15min, not %q", maxDistance)
	}
	if name == "" && reach.Unit.Time {
		name = reach.Unit.Name
	}
	s.Unit, ok = unitNamed(cmp.Or(name, "km"))
	switch {
	case !ok:
		return message.Errorf("--unit needs km, m, mi, ft, s, min or h, not %q", name)
	case s.Unit.Time && !s.Roads.Given() && !s.Matrix.Given():
		return message.Errorf("a travel time in %s needs --roads or --matrix; a straight line has only a length", name)
	case s.Matrix.Given() && name == "" && reach.Unit.Name != "":
		return message.Errorf("--max-distance %s needs --unit, to say what the matrix is in", maxDistance)
	case s.Matrix.Given() && name == "":
		s.Unit = nameless
	case s.Reading.Planar && !s.Matrix.Given() && !s.Unit.Time:
		if name != "" {
			warnings.Add("--unit %s is ignored: with --planar, distances are in the file's own coordinates", name)
		}
		if s.Unit = nameless; reach.Unit.Name != "" {
			return message.Errorf("with --planar, --max-distance is a plain number in the file's own coordinates, not %q", maxDistance)
		}
	}
	if reach.Unit.Name != "" && reach.Unit.Time != s.Unit.Time {
		return message.Errorf("--max-distance %s does not go with --unit %s: give two lengths or two times", maxDistance, name)
	}
	s.Reach = reach.In(s.Unit)
	return nil
}

func (s *Spec) parseRoads(t Texts) (err error) {
	s.road = road.Settings{ByTime: s.Unit.Time, Unit: s.Unit.Size, Oneway: t.Oneway, Speed: t.Speed, Threads: s.Threads}
	s.road.Read.Planar = s.Reading.Planar
	if s.road.Mode, err = road.ParseMode(strings.ToLower(t.Mode)); err != nil {
		return message.Errorf("--travel needs car, bike or foot, not %q", t.Mode)
	}
	switch strings.ToLower(t.Direction) {
	case "", "to-site":
	case "from-site":
		s.road.FromSite = true
	default:
		return message.Errorf("--direction needs to-site or from-site, not %q", t.Direction)
	}
	if t.Speed != "" && !s.Unit.Time {
		return message.Errorf("--speed needs a travel time to measure, as with --unit min")
	}
	if t.MaxSnap == "" {
		return nil
	}
	snap, ok := parseQuantity(t.MaxSnap)
	switch {
	case !ok || snap.Unit.Time:
		return message.Errorf("--max-snap needs a length above 0, such as 500m, not %q", t.MaxSnap)
	case s.Reading.Planar && snap.Unit.Name != "":
		return message.Errorf("with --planar, --max-snap is a plain number in the file's own coordinates, not %q", t.MaxSnap)
	case s.Reading.Planar:
		s.road.MaxSnap = snap.Number
	case s.Unit.Time && snap.Unit.Name == "":
		return message.Errorf("--max-snap needs its own unit beside a travel time, as in 500m, not %q", t.MaxSnap)
	default:
		s.road.MaxSnap = snap.Number * cmp.Or(snap.Unit.Size, s.Unit.Size)
	}
	return nil
}
