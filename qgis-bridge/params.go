package bridge

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/internal/option"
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
			err = cmp.Or(o.Set(p.name, text(p.value)), s.checkPath(p.name, text(p.value)))
		}
		if err != nil {
			return o, quiet, err
		}
	}
	return o, quiet, nil
}

// checkPath refuses any name for the protocol's own streams, such as
// /dev/stdin: a reader would swallow requests, and a writer would garble answers.
func (s *server) checkPath(name, path string) error {
	if row, _ := option.Find(name); name != "input" && !row.TakesPath() {
		return nil
	}
	names := []string{path}
	if colon := strings.LastIndexByte(path, ':'); colon > 0 { // FILE:LAYER
		names = append(names, path[:colon])
	}
	for _, path := range names {
		info, err := os.Stat(path)
		if path == "-" && name != "output" || err == nil && (isStream(info, s.in) || isStream(info, s.out)) {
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
