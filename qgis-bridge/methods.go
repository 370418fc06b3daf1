package bridge

import (
	"context"
	"io"

	"github.com/geokm/geokm/facility"
)

// delivery is the result of a request whose answer went to files.
type delivery struct {
	Paths   []string `json:"paths"`
	Summary any      `json:"summary"`
}

// call runs a job. The result is a *rawJSON or a value for encoding/json.
func (s *server) call(j *job) (result any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, failf(internal, "internal error: %v", cause)
		}
	}()
	run := methods[j.method]
	switch {
	case j.refusal != nil:
		return nil, j.refusal
	case j.method == "cancel":
		return map[string]bool{"cancelled": j.found}, nil
	case j.ctx.Err() != nil:
		return nil, j.ctx.Err()
	case j.method == "hello":
		return map[string]any{"protocol": protocol, "version": s.version}, nil
	case run == nil:
		return nil, failf(unknownMethod, "there is no method %q; there are hello, site-select, cluster, assign, sweep, inspect and cancel", j.method)
	}
	options, quiet, err := s.options(j.params)
	if err != nil {
		return nil, err
	}
	result, err = run(j.ctx, options, &reporter{server: s, id: j.id, quiet: quiet})
	if err != nil && j.ctx.Err() != nil {
		return nil, j.ctx.Err()
	}
	return result, err
}

type method func(context.Context, facility.Options, *reporter) (any, error)

var methods = map[string]method{
	"site-select": plan(facility.SiteSelect),
	"cluster":     plan(facility.Cluster),
	"assign":      plan(facility.Assign),
	"sweep":       sweep,
	"inspect":     inspect,
}

func plan(command facility.Command) method {
	return func(ctx context.Context, o facility.Options, progress *reporter) (any, error) {
		p, err := facility.Run(ctx, command, o, progress.solving)
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		progress.writing()
		// The plan is held back until it is whole, so a fault or a cancel cannot cut a line short.
		inline := new(rawJSON)
		paths, err := p.Write(ctx, inline)
		if o.Output == "" || o.Output == "-" {
			return inline, err
		}
		return delivery{paths, p.Summary}, err
	}
}

func sweep(ctx context.Context, o facility.Options, progress *reporter) (any, error) {
	curve, err := facility.Sweep(ctx, o, progress.solving)
	if err != nil {
		return nil, err
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	progress.writing()
	paths, err := curve.Write(ctx, io.Discard)
	return delivery{append([]string{}, paths...), curve.Summary}, err
}

func inspect(ctx context.Context, o facility.Options, _ *reporter) (any, error) {
	return facility.Inspect(ctx, o)
}
