package bridge

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/facility"
)

// options turns a request's params into the value that the command line fills.
func (s *server) options(params []param) (o facility.Options, quiet bool, err error) {
	for _, p := range params {
		switch kind := p.value.Kind(); {
		case p.name == "quiet":
			if quiet, err = strconv.ParseBool(text(p.value)); err != nil {
				err = failf(badParams, "quiet needs true or false")
			}
		case kind == '{':
			err = o.SetSource(p.name, facility.Source{Path: p.name, Reader: bytes.NewReader(p.value)})
		case kind == '[':
			var names []string
			if p.name != "layers" || json.Unmarshal(p.value, &names) != nil {
				return o, quiet, failf(badParams, "%q cannot be this list; only layers takes one, of names", p.name)
			}
			err = o.Set(p.name, strings.Join(names, ","))
		default:
			err = o.Set(p.name, text(p.value))
		}
		if err != nil {
			return o, quiet, err
		}
	}
	return o, quiet, s.checkPaths(o)
}

// checkPaths refuses any name for the protocol's own streams, such as
// /dev/stdin: a reader would swallow requests, and a writer would garble answers.
func (s *server) checkPaths(o facility.Options) error {
	var paths []string
	for _, source := range []facility.Source{o.Input, o.Candidates, o.Existing, o.Sites, o.Boundary} {
		if source.Reader == nil {
			paths = append(paths, source.Path)
			if colon := strings.LastIndexByte(source.Path, ':'); colon > 0 { // FILE:LAYER
				paths = append(paths, source.Path[:colon])
			}
		}
	}
	if slices.Contains(paths, "-") || o.Summary == "-" {
		return failf(badParams, `"-" is the bridge's own stream; give a file, or a layer as inline GeoJSON`)
	}
	for _, path := range append(paths, o.CRS, o.Output, o.Summary) {
		if info, err := os.Stat(path); err == nil && (isStream(info, s.in) || isStream(info, s.out)) {
			return failf(badParams, "%q is the bridge's own stream; give a file, or a layer as inline GeoJSON", path)
		}
	}
	return nil
}

func isStream(info fs.FileInfo, stream any) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	own, err := file.Stat()
	return err == nil && os.SameFile(info, own)
}
