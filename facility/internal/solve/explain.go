package solve

import (
	"errors"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
	"github.com/geokm/geokm/kmeans"
)

// explain restates an error of the solver's in terms of the user's files and options.
func explain(err error, in *load.Inputs, spec *Spec) error {
	if fault, ok := errors.AsType[*kmeans.CountError](err); ok {
		return explainCount(fault, in, spec)
	}
	if fault, ok := errors.AsType[*kmeans.LoadError](err); ok {
		return explainLoad(fault, in)
	}
	return err
}

func explainCount(fault *kmeans.CountError, in *load.Inputs, spec *Spec) error {
	if spec.Add > 0 {
		return message.Errorf("--add %d is too many: only %s could take a new site", spec.Add, words.Count(fault.Places-fault.Asked+spec.Add, "distinct place"))
	}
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
		option, fault.Asked, besides, layer.Name(), words.Count(fault.Places, "distinct place"), fault.Places)
}

func explainLoad(fault *kmeans.LoadError, in *load.Inputs) error {
	amount, limit := words.Rounded(fault.Load, 7), words.Rounded(fault.Limit, 7)
	switch fault.Kind {
	case kmeans.PointTooLarge:
		return message.Errorf("%v: %v has a load of %s, and no site can take more than %s\nshare it among sites with --split, or allow more",
			in.Points.Name(), message.Row(in.Points.Row(fault.Point)), amount, limit)
	case kmeans.LeastAboveTotal:
		return message.Errorf("the least loads of the sites add up to %s or more, and the points' load is only %s\nlower --min-load, or open fewer sites", limit, amount)
	case kmeans.LimitsCross:
		if fault.Candidate < 0 {
			return message.Errorf("each site must carry at least %s, and can carry at most %s; loosen --min-load, --capacity or --balance", amount, limit)
		}
		site := in.Site(fault.Candidate)
		return message.Errorf("%v: the site in %v must carry at least %s, and can carry at most %s; loosen --min-load, --capacity or --balance",
			site.From.Name(), message.Row(site.Row()), amount, limit)
	}
	sites := ""
	if fault.Sites > 0 {
		sites = " with " + words.Count(fault.Sites, "site")
	}
	return message.Errorf("no plan%s was found that meets the limits on load, though none is proven impossible\nloosen --min-load or --balance, or allow --split", sites)
}
