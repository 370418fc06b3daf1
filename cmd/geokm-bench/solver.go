package main

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/geokm/geokm/kmeans"
)

// childVariable, when set, makes this program solve one request from stdin.
const childVariable = "GEOKM_BENCH_CHILD"

// A variant is one way to run geokm's solver. The zero value is the default.
type variant struct {
	Epsilon          float64
	Threads          int
	NoBound, NoMerge bool
	NoAVX2           bool
}

// A request is the solver's runs on one instance, with seeds from 1.
type request struct {
	Problem kmeans.Problem
	Free    bool
	Variant variant
	Seeds   int
}

// solve runs and scores geokm. Tables that ask for the same runs share them.
func (b *bench) solve(in instance, v variant) (outcome, error) {
	key := fmt.Sprint(in.name, in.free, v)
	if o, ok := b.solved[key]; ok || b.peersOnly {
		return o, nil
	}
	r := request{in.problem, in.free, v, b.seeds}
	run := r.run
	if v.NoAVX2 {
		run = r.runWithoutAVX2
	}
	plans, err := run(b.ctx)
	if err != nil {
		return outcome{}, fmt.Errorf("%s: %w", in.name, err)
	}
	o, err := in.scoreAll(plans)
	if err == nil {
		b.solved[key] = o
	}
	return o, err
}

// solveEach is solve for several variants.
func (b *bench) solveEach(in instance, variants ...variant) ([]outcome, error) {
	all := make([]outcome, len(variants))
	for i, v := range variants {
		var err error
		if all[i], err = b.solve(in, v); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (r request) run(ctx context.Context) ([]plan, error) {
	solve := kmeans.Select
	if r.Free {
		solve = kmeans.Cluster
	}
	v := r.Variant
	var plans []plan
	for seed := range uint64(r.Seeds) {
		runtime.GC() // the last run's garbage is not this one's work
		start := time.Now()
		result, err := solve(ctx, r.Problem, kmeans.Options{
			Seed: seed + 1, Epsilon: v.Epsilon, Threads: v.Threads, NoBound: v.NoBound, NoMerge: v.NoMerge,
		})
		if err != nil {
			return nil, err
		}
		plans = append(plans, planOf(result, time.Since(start)))
	}
	return plans, ctx.Err()
}

func planOf(result *kmeans.Result, took time.Duration) plan {
	p := plan{Sites: result.Sites, Centres: result.Centres, Seconds: took.Seconds()}
	if result.Bounded {
		p.Bound = result.LowerBound
	}
	return p
}

// runWithoutAVX2 needs a child, because Go reads the processor's features once, at start-up.
func (r request) runWithoutAVX2(ctx context.Context) ([]plan, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	var input bytes.Buffer
	if err := gob.NewEncoder(&input).Encode(r); err != nil {
		return nil, err
	}
	child := exec.CommandContext(ctx, self)
	child.Env = append(os.Environ(), childVariable+"=1", "GODEBUG=cpu.avx2=off")
	child.Stdin = &input
	output, err := outputOf(child)
	if err != nil {
		return nil, err
	}
	var plans []plan
	err = gob.NewDecoder(bytes.NewReader(output)).Decode(&plans)
	return plans, err
}

func serveChild(ctx context.Context, in io.Reader, out io.Writer) error {
	var r request
	if err := gob.NewDecoder(in).Decode(&r); err != nil {
		return err
	}
	plans, err := r.run(ctx)
	if err != nil {
		return err
	}
	return gob.NewEncoder(out).Encode(plans)
}
