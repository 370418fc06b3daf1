package geojson

import (
	"bytes"
	"iter"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// members yields the names and values of a valid JSON object, and nothing of any other value.
func members(object []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		var name []byte
		for value := range inside(object, '{') {
			if name == nil {
				name = value
			} else if !yield(jsonvalue.Text(name), value) {
				return
			} else {
				name = nil
			}
		}
	}
}

// inside yields what a valid JSON value holds if it opens with this bracket, as slices of it.
func inside(value []byte, bracket byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if len(value) == 0 || value[0] != bracket {
			return
		}
		d := jsontext.NewDecoder(bytes.NewBuffer(value), tolerant...)
		_, _ = d.ReadToken() // the bracket
		for {
			part, err := nextSlice(d, value)
			if err != nil || !yield(part) {
				return
			}
		}
	}
}

// nextSlice reads a value, and returns it as a part of the decoder's source, which outlives the next read.
func nextSlice(d *jsontext.Decoder, source []byte) ([]byte, error) {
	value, err := d.ReadValue()
	end := int(d.InputOffset())
	return source[end-len(value) : end : end], err
}
