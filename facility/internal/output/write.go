package output

import (
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/geokm/geokm/geo/file"
)

// Summaries is a result's summary for encoding/json, without and with timings.
type Summaries struct {
	Plain any
	Timed func() any // called last, so that it can count the writing
}

func (s Summaries) writePlain(w io.Writer) error { return writeJSON(w, s.Plain) }
func (s Summaries) writeTimed(w io.Writer) error { return writeJSON(w, s.Timed()) }

// deliver sends a result where -o says, and then the summary with timings where --summary says.
func (d *Destination) deliver(ctx context.Context, stream io.Writer, outputs []file.Output, summaries Summaries) ([]string, error) {
	var err error
	switch {
	case d.kind == toStream:
		outputs, err = nil, outputs[0].Write(stream)
	case d.summaryInFolder():
		outputs = slices.DeleteFunc(outputs, func(o file.Output) bool { return samePath(o.Path, d.Summary) })
	}
	paths := []string{}
	for _, output := range outputs {
		paths = append(paths, output.Path)
	}
	if d.toDevice { // file.Write would leave it until after the summary, whose timings must include it
		outputs, err = nil, file.Write(ctx, d.inputs, outputs...)
	}
	if d.Summary != "" && d.Summary != "-" {
		outputs, paths = append(outputs, file.Output{Path: d.Summary, Write: summaries.writeTimed}), append(paths, d.Summary)
	}
	if err == nil && len(outputs) > 0 {
		err = file.Write(ctx, d.inputs, outputs...)
	}
	if err == nil && d.Summary == "-" {
		err = summaries.writeTimed(stream)
	}
	if err != nil {
		return nil, err
	}
	return paths, nil
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
