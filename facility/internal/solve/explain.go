package solve

import (
	"errors"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/phrase"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// explain restates an error of the solver's in terms of the user's files and options.
func explain(err error, in *load.Inputs, spec *Spec) error {
	if fault, ok := errors.AsType[*kmeans.CountError](err); ok {
		return explainCount(fault, in, spec)
	}
	return err
}

func explainCount(fault *kmeans.CountError, in *load.Inputs, spec *Spec) error {
	tooFew := fault.Asked < fault.Fixed
	option := message.Option("k")
	switch {
	case tooFew && spec.From > 0:
		option = "from"
	case spec.To > 0:
		option = "to"
	case spec.MaxSites > 0:
		option = "max-sites"
	}
	if tooFew {
		return message.Errorf("%v %d is fewer than the %d sites that are fixed or existing, which count towards it", option, fault.Asked, fault.Fixed)
	}
	layer, besides := in.Points, ""
	if in.Candidates != nil {
		layer = in.Candidates
	}
	if in.Existing != nil {
		besides = "with the existing sites, "
	}
	return message.Errorf("%v %d is too many: %s%v has only %s; ask for %d or fewer",
		option, fault.Asked, besides, layer.Name(), phrase.Count(fault.Places, "distinct place"), fault.Places)
}
