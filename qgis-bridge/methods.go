package bridge

import (
	"io"
	"slices"

	"github.com/geokm/geokm/facility"
)

// delivery is the result of a request whose answer went to files.
type delivery struct {
	Paths   []string `json:"paths"`
	Summary any      `json:"summary"`
}

// A method's result is a *rawJSON or a value for encoding/json, perhaps in a warned.
type method func(*task, facility.Options) (any, error)

var methods = map[string]method{
	"site-select": plan(facility.SiteSelect),
	"cluster":     plan(facility.Cluster),
	"assign":      plan(facility.Assign),
	"sweep":       sweep,
	"inspect":     inspect,
}

func (s *server) call(j *job) (result any, err error) {
	defer recoverInto(&err)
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
	case j.method == "compare":
		return s.compare(j)
	case run == nil:
		return nil, failf(unknownMethod, "there is no method %q; there are hello, site-select, cluster, assign, sweep, compare, inspect and cancel", j.method)
	}
	options, quiet, err := s.options(j.params)
	if err != nil {
		return nil, err
	}
	result, err = run(&task{job: j, server: s, quiet: quiet}, options)
	if err != nil && j.ctx.Err() != nil {
		return nil, j.ctx.Err()
	}
	return result, err
}

func plan(command facility.Command) method {
	return func(t *task, o facility.Options) (any, error) {
		p, err := await(t, func(progress func(facility.Progress)) (*facility.Plan, error) {
			return facility.Run(t.ctx, command, o, progress)
		})
		if err != nil {
			return nil, err
		}
		t.reportWriting()
		// The plan is held back until it is whole, so a fault or a cancel cannot cut a line short.
		inline := new(rawJSON)
		paths, err := p.Write(t.ctx, inline)
		if o.Output == "" || o.Output == "-" {
			return warned{inline, p.Warnings()}, err
		}
		return warned{delivery{paths, p.Summary}, p.Warnings()}, err
	}
}

func sweep(t *task, o facility.Options) (any, error) {
	curve, err := await(t, func(progress func(facility.Progress)) (*facility.Curve, error) {
		return facility.Sweep(t.ctx, o, progress)
	})
	if err != nil {
		return nil, err
	}
	t.reportWriting()
	paths, err := curve.Write(t.ctx, io.Discard)
	return warned{delivery{append([]string{}, paths...), curve.Summary}, curve.Warnings()}, err
}

func inspect(t *task, o facility.Options) (any, error) {
	return await(t, func(func(facility.Progress)) (*facility.Description, error) {
		return facility.Inspect(t.ctx, o)
	})
}

// compare takes its two results as "before" and "after", each in the manner of an input.
func (s *server) compare(j *job) (any, error) {
	var results [2]facility.Source
	var rest []param
	for _, p := range j.params {
		at := slices.Index([]string{"before", "after"}, p.name)
		if at < 0 {
			rest = append(rest, p)
			continue
		}
		o, _, err := s.options([]param{{name: "input", value: p.value}})
		if err != nil {
			return nil, err
		}
		if results[at] = o.Input; o.Input.Reader != nil {
			results[at].Path = p.name
		}
	}
	o, _, err := s.options(rest)
	if err != nil {
		return nil, err
	}
	c, err := facility.Compare(j.ctx, results[0], results[1], o)
	if err != nil {
		return nil, err
	}
	paths, err := c.Write(j.ctx)
	return delivery{paths, c}, err
}
