package road

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/facility/internal/travel/road/profile"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// A line's end is joined to the lines within joinMetres of it: more than rounding or
// a careless click leaves, and less than lies between two roads. In a plane,
// whose unit is unknown, it is also at most joinShare of the network's size.
const (
	joinMetres = 1
	joinShare  = 1e-3
)

// FromLines makes a network of a layer that was read with KeepLines.
func FromLines(ctx context.Context, layer *geo.Layer, s Settings) (*Network, error) {
	if err := s.complete(); err != nil {
		return nil, err
	}
	if len(layer.Lines) == 0 {
		return nil, message.Errorf("%v has no lines; --roads takes a layer of lines or an OpenStreetMap file", message.Layer(layer.Name))
	}
	n := &Network{Name: layer.Name, settings: s, Warnings: slices.Clone(layer.Notes())}
	kinds, err := n.kindsOfRows(layer)
	if err != nil {
		return nil, err
	}
	if _, err := layer.Field("osm_id"); err == nil {
		n.Credit = osmCredit
	}

	lines := &network.Lines{Space: network.Space{Planar: layer.Planar}}
	known := map[orb.Point]int32{}
	var vertices []int32
	for _, line := range layer.Lines {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		vertices = vertices[:0]
		for _, p := range line.Path {
			if !layer.Planar && p[0] == -180 {
				p[0] = 180 // where GeoJSON cuts its lines
			}
			vertex, found := known[p]
			if !found {
				vertex = lines.AddPoint(p)
				known[p] = vertex
			}
			vertices = append(vertices, vertex)
		}
		lines.Add(vertices, kinds[line.Index])
	}

	tolerance := float64(joinMetres)
	if layer.Planar {
		tolerance = min(tolerance, joinShare*diagonal(orb.MultiPoint(lines.Points).Bound()))
	}
	if err := lines.JoinEnds(ctx, tolerance, s.Threads, func(done float64) { s.Progress(reading, 0.3+0.5*done) }); err != nil {
		return nil, err
	}
	if n, err = n.build(ctx, lines, true); err == nil {
		n.warnOfCrossings()
	}
	return n, err
}

// warnOfCrossings speaks up where there are too many to be bridges.
func (n *Network) warnOfCrossings() {
	const bridgeShare = 0.01 // of the junctions; Cambridge's centrelines have 0.002, and Soho's unsplit lines 0.02
	if count, example := n.roads.Crossings(); float64(count) > bridgeShare*float64(len(n.roads.Junctions)) {
		n.Warnings.Add("%v: lines cross without a shared vertex in about %s, as at %s, and no trip turns there; "+
			"if those are junctions, split the lines at them, as QGIS's \"Split with lines\" does",
			message.Layer(n.Name), words.Count(count, "place"), place(example))
	}
}

func diagonal(box orb.Bound) float64 { return math.Hypot(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1]) }

func (n *Network) kindsOfRows(layer *geo.Layer) ([]network.Kind, error) {
	speeds, err := n.speeds(layer)
	if err != nil {
		return nil, err
	}
	kinds := make([]network.Kind, len(layer.Points))
	for i, speed := range speeds {
		kinds[i] = network.Kind{Forward: speed, Backward: speed, Rank: rankAt(speed)}
	}
	markClasses(layer, kinds)
	if n.settings.Oneway == "" {
		return kinds, nil
	}
	return kinds, markOneways(layer, n.settings.Oneway, kinds)
}

// rankAt guesses a road's importance from its speed.
func rankAt(speed float32) network.Rank {
	switch {
	case speed >= 80:
		return network.Primary
	case speed >= 50:
		return network.Tertiary
	}
	return network.Street
}

// speeds returns one for each row. An empty one, or the 0 that stands for it in a shapefile, is the mode's.
func (n *Network) speeds(layer *geo.Layer) ([]float32, error) {
	name, usual := n.settings.Speed, profiles[n.settings.Mode].Speed
	if name == "" {
		return slices.Repeat([]float32{usual}, len(layer.Points)), nil
	}
	field, err := layer.Field(name)
	if err != nil {
		if speed, ok := profile.ParseSpeed(name); ok {
			return slices.Repeat([]float32{speed}, len(layer.Points)), nil
		}
		if strings.ContainsAny(name[:1], "+-.0123456789") {
			return nil, &OptionError{message.Errorf("--speed must be a field, or from %g to %d km/h, as in 50 or 30mph; not %q", profile.Slowest, profile.Fastest, name)}
		}
		return nil, message.Errorf("--speed: %w", err)
	}

	speeds := make([]float32, len(layer.Points))
	numbers, faults := layer.Numbers(field)
	texts := layer.Texts(field)
	var empty []int
	for i, number := range numbers {
		speed, ok := float32(number), number >= profile.Slowest && number <= profile.Fastest
		fault := geo.Fault{Index: i, Reason: "is not a speed from 0.1 to 1000 km/h"}
		if len(faults) > 0 && faults[0].Index == i {
			fault, faults = faults[0], faults[1:]
			if strings.ContainsAny(texts[i], "hH") { // it has a unit
				speed, ok = profile.ParseSpeed(texts[i])
			}
		}
		switch {
		case number == 0 || isEmpty(texts[i]):
			speed = usual
			empty = append(empty, i)
		case !ok:
			return nil, layer.Explain(field, fault)
		}
		speeds[i] = speed
	}
	if len(empty) > 0 && n.settings.ByTime {
		n.Warnings.Add("%v: %v is empty or 0 in %s (the first is %v), so the speed there is %g km/h",
			message.Layer(layer.Name), message.Field(name), words.Count(len(empty), "row"), message.Row(layer.Row(empty[0])), usual)
	}
	return speeds, nil
}

// isEmpty includes the words that R, pandas and databases write for no value.
func isEmpty(text string) bool {
	return slices.Contains([]string{"", "na", "n/a", "nan", "null"}, plain(text))
}

// plain is a value in lower case, with a whole number in its shortest form.
func plain(text string) string {
	text = strings.ToLower(strings.TrimSpace(text))
	if whole, fraction, found := strings.Cut(strings.Replace(text, ",", ".", 1), "."); found && strings.Trim(fraction, "0") == "" {
		return whole
	}
	return text
}

func markOneways(layer *geo.Layer, name string, kinds []network.Kind) error {
	field, err := layer.Field(name)
	if err != nil {
		return message.Errorf("--oneway: %w", err)
	}
	const mostShown = 10
	var unknown []string
	firstRow := 0
	for i, text := range layer.Texts(field) {
		switch plain(text) {
		case "1", "yes", "true", "f", "ft":
			kinds[i].Backward = 0
		case "-1", "t", "tf":
			kinds[i].Forward = 0
		case "0", "no", "false", "b", "both":
		default:
			if isEmpty(text) || len(unknown) == mostShown {
				continue
			}
			if len(unknown) == 0 {
				firstRow = layer.Row(i)
			}
			if quoted := strconv.Quote(strings.ToValidUTF8(text[:min(len(text), 40)], "")); !slices.Contains(unknown, quoted) {
				unknown = append(unknown, quoted)
			}
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	return message.Errorf("%v: %v: field %v has values that --oneway does not know: %s; "+
		"use 1, yes, true, F or FT for as drawn; -1, T or TF for against; 0, no, false, B, both or nothing for both ways",
		message.Layer(layer.Name), message.Row(firstRow), message.Field(name), strings.Join(unknown, ", "))
}

// markClasses reads the fields that a layer made from OpenStreetMap has, where it has them.
func markClasses(layer *geo.Layer, kinds []network.Kind) {
	each := func(name string, mark func(kind *network.Kind, value string)) {
		if field, err := layer.Field(name); err == nil {
			for i, text := range layer.Texts(field) {
				mark(&kinds[i], plain(text))
			}
		}
	}
	for _, name := range []string{"highway", "fclass"} {
		each(name, func(kind *network.Kind, class string) {
			kind.Rank = min(kind.Rank, profile.RankOf(class))
			kind.NoStop = kind.NoStop || profile.IsMotorway(class)
		})
	}
	for _, name := range []string{"bridge", "tunnel"} {
		each(name, func(kind *network.Kind, value string) {
			kind.NoStop = kind.NoStop || slices.Contains([]string{"1", "t", "y", "yes", "true", "viaduct"}, value)
		})
	}
}
