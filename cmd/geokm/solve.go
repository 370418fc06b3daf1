package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/geokm/geokm/facility"
)

// An answer is a plan or a sweep that is ready to be written.
type answer struct {
	write    func(context.Context, io.Writer) (paths []string, err error)
	summary  string
	warnings []string
}

func solve(command facility.Command) func(invocation) error {
	return func(call invocation) error {
		return call.deliver(func(o facility.Options, progress func(facility.Progress)) (answer, error) {
			plan, err := facility.Run(call.search, command, o, progress)
			if err != nil {
				return answer{}, err
			}
			return answer{plan.Write, describePlan(plan.Summary, command), plan.Summary.Warnings}, nil
		})
	}
}

func sweep(call invocation) error {
	return call.deliver(func(o facility.Options, progress func(facility.Progress)) (answer, error) {
		curve, err := facility.Sweep(call.search, o, progress)
		if err != nil {
			return answer{}, err
		}
		return answer{curve.Write, describeSweep(curve.Summary), curve.Summary.Warnings}, nil
	})
}

// deliver finds an answer under a progress bar, writes it and sums it up.
func (call invocation) deliver(find func(facility.Options, func(facility.Progress)) (answer, error)) error {
	if err := call.setInput(); err != nil {
		return err
	}
	bar := startBar(call.quiet)
	defer bar.remove()
	a, err := find(call.options, bar.update)
	if err != nil {
		return err
	}

	// An interrupt that comes after the search has no plan left to save.
	writing, stage := call.search, "write"
	if call.search.Err() != nil {
		writing, stage = call.output, "save"
	}
	bar.finalStage(stage)
	paths, err := a.write(writing, beforeWriting{bar.remove, dataStream()})
	bar.remove()
	if err != nil {
		return err
	}
	if !call.quiet {
		fmt.Fprint(os.Stderr, a.summary, describePaths(paths))
	}
	warn(a.warnings)
	return nil
}

// beforeWriting lets the bar get out of the way of stdout, which may share its terminal.
type beforeWriting struct {
	prepare func()
	stream  io.Writer
}

func (w beforeWriting) Write(p []byte) (int, error) {
	w.prepare()
	return w.stream.Write(p)
}
