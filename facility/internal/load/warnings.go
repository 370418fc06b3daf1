package load

import (
	"regexp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

var demandLike = regexp.MustCompile(`(?i)^(pop(ulation)?([_\d].*)?|demand|people|customers|households|residents)$`)

// warnOfInputs points out what is allowed, but is probably not what was meant.
func warnOfInputs(spec *Spec, in *Inputs, warnings *message.Warnings) {
	if spec.Demand == "" && demandLike.MatchString(spec.Weights) {
		warnings.Add("--weights %s is taken as the cost of opening each site; if it is the weight of each point, use --demand", spec.Weights)
	}
	if in.Boundary.Polygons != nil {
		warnIfOutsideBoundary(in, warnings)
	}
	if spec.Fixed != "" {
		warnOfFixed(spec, in, warnings)
	}
}

func warnIfOutsideBoundary(in *Inputs, warnings *message.Warnings) {
	box := in.Boundary.Polygons.Bound()
	inside := func(p orb.Point) bool { // a boundary's longitudes may run past 180
		return box.Contains(p) || !in.Planar && (box.Contains(orb.Point{p[0] - 360, p[1]}) || box.Contains(orb.Point{p[0] + 360, p[1]}))
	}
	if !slices.ContainsFunc(in.Points.Points, inside) {
		warnings.Add("no point of %v is inside the boundary %v; check the coordinates of both%v",
			in.Points.Name(), in.Boundary.Name, message.CommandLine(" with geokm inspect"))
	}
}

func warnOfFixed(spec *Spec, in *Inputs, warnings *message.Warnings) {
	fixed := in.FixedSites()
	if len(fixed) == in.ExistingCount() {
		warnings.Add("%v: no row is true, yes or 1 in field %v, so --fixed keeps no site open", in.Candidates.Name(), message.Field(spec.Fixed))
	}
	merged := !spec.Limited && !spec.Roads.Given() && !spec.Matrix.Given()
	if shared := len(fixed) - len(in.Places(fixed)); shared > 0 && merged {
		warnings.Add("%v: left out %s at the place of another fixed or existing one; a place opens once, at its lowest cost",
			in.Candidates.Name(), words.Count(shared, "fixed site"))
	}
}
