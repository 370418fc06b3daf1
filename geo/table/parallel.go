package table

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
)

// A large table is read on several cores, with the same result as on one. Both
// passes work on the spool's blocks.

func (t *reader) threads() int { return cmp.Or(t.options.Threads, runtime.GOMAXPROCS(0)) }

// observeAside returns a function that takes the blocks in order and observes
// their cells beside the scanning, and one that waits for it to finish.
func (t *reader) observeAside() (take func(block []byte), wait func()) {
	row := 0
	observe := func(block []byte) {
		for r := range recordsOf(block) {
			row++
			t.observe(r, row)
		}
	}
	if t.threads() == 1 {
		return observe, func() {}
	}
	blocks := make(chan []byte, 4)
	var observer sync.WaitGroup
	observer.Go(func() {
		for block := range blocks {
			observe(block)
		}
	})
	return func(block []byte) { blocks <- block }, func() {
		close(blocks)
		observer.Wait()
	}
}

// addAll builds the rows, letting go of the spool's memory on the way. Blocks are
// built side by side while they hold only ordinary rows, and otherwise row by row.
func (t *reader) addAll(ctx context.Context) error {
	const blocksAThread = 4
	t.builder.Grow(t.count)
	for rest := t.rows.blocks; len(rest) > 0; {
		batch := rest[:min(len(rest), blocksAThread*t.threads())]
		rest = rest[len(batch):]
		built := make([]*reader, len(batch))
		if t.threads() > 1 && t.original == nil && t.header.place.form != geometryColumn {
			t.buildAside(batch[:len(batch)-count(len(rest) == 0)], built) // the last row may be a total
		}
		for i, block := range batch {
			if err := cmp.Or(ctx.Err(), t.addBlock(block, built[i])); err != nil {
				return err
			}
			batch[i] = nil
		}
	}
	return nil
}

func (t *reader) addBlock(block []byte, built *reader) error {
	if built != nil {
		t.builder.Append(built.builder)
		t.sum = orb.Point{t.sum[0] + built.sum[0], t.sum[1] + built.sum[1]}
		return nil
	}
	for r := range recordsOf(block) {
		if err := t.add(r); err != nil {
			return err
		}
	}
	return nil
}

func (t *reader) buildAside(blocks [][]byte, built []*reader) {
	var workers sync.WaitGroup
	for first := range min(t.threads(), len(blocks)) {
		workers.Go(func() {
			for i := first; i < len(blocks); i += t.threads() {
				built[i] = t.buildOrdinary(blocks[i], t.builder.Fork())
			}
		})
	}
	workers.Wait()
}

// buildOrdinary returns nil at the first row that has no point, or more or fewer cells than the header.
func (t *reader) buildOrdinary(block []byte, builder *geo.Builder) *reader {
	part := &reader{header: t.header, columns: t.columns, builder: builder}
	for r := range recordsOf(block) {
		point, _, err := part.locate(r)
		if err != nil || r.len() != len(t.columns) {
			return nil
		}
		part.setFields(r)
		if builder.AddPoint(point) != nil {
			return nil
		}
		part.sum = orb.Point{part.sum[0] + point[0], part.sum[1] + point[1]}
	}
	return part
}
