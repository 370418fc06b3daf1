package road

import (
	"bytes"
	"context"
	"io"
	"os"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/geo/osm"
	"github.com/geokm/geokm/internal/message"
)

// Sniff reports whether a stream is OpenStreetMap data, and returns all of it to be read.
func Sniff(r io.Reader) (whole io.Reader, isOSM bool) {
	head, _ := io.ReadAll(io.LimitReader(r, osm.HeadSize)) // the next reader meets the error again
	return io.MultiReader(bytes.NewReader(head), r), osm.Detect(head)
}

// IsOSM reports whether a path is for Open, and not for a reader of layers. That
// holds for a pipe too, which cannot be looked into twice: Open takes either kind.
func IsOSM(path string) bool {
	info, err := os.Stat(path)
	switch {
	case err != nil || info.IsDir():
		return false
	case !info.Mode().IsRegular() || hasPBFSuffix(path):
		return true
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	_, isOSM := Sniff(f)
	return isOSM
}

func hasPBFSuffix(path string) bool { return strings.HasSuffix(strings.ToLower(path), ".pbf") }

// Open reads an OpenStreetMap file or a layer of lines.
func Open(ctx context.Context, path string, s Settings) (*Network, error) {
	s.Read.KeepLines = true
	fromLayer := func(layer *geo.Layer, err error) (*Network, error) {
		if err != nil {
			return nil, err
		}
		return FromLines(ctx, layer, s)
	}

	f, err := os.Open(path)
	if err != nil {
		return fromLayer(file.Open(ctx, path, s.Read)) // which explains
	}
	defer f.Close()
	head, err := io.ReadAll(io.LimitReader(f, osm.HeadSize))
	if err != nil {
		return fromLayer(file.Open(ctx, path, s.Read)) // a folder, most likely
	}
	whole, size := io.MultiReader(bytes.NewReader(head), f), int64(0)
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		if _, err := f.Seek(0, io.SeekStart); err == nil {
			whole, size = f, info.Size()
		}
	}
	switch {
	case osm.Detect(head):
		return ReadOSM(ctx, path, whole, size, s)
	case hasPBFSuffix(path) && !isText(head):
		return nil, message.Errorf("%v is not an OpenStreetMap file, or is damaged; download it again", message.Layer(path))
	case size == 0:
		return fromLayer(file.Read(ctx, path, whole, s.Read))
	}
	return fromLayer(file.Open(ctx, path, s.Read))
}

// isText tells a web page or a Git LFS pointer, which package file knows by sight, from damage.
func isText(head []byte) bool { return bytes.IndexByte(head, 0) < 0 }
