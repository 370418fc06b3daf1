package file

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/limit"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection"
)

// withCRSFile replaces a CRS that is a path by the file's text. It refuses a bad
// CRS now, rather than after a long read.
func withCRSFile(options geo.ReadOptions) (geo.ReadOptions, error) {
	if options.CRS == "" || options.Planar {
		return options, nil
	}
	_, err := projection.ParseCRS(options.CRS)
	if err == nil {
		return options, nil
	}
	if _, missing := os.Stat(options.CRS); missing == nil || hasSuffix(options.CRS, ".prj", ".qpj", ".wkt") {
		if options.CRS, err = readPRJ(options.CRS); err == nil {
			return options, nil
		}
	}
	return options, message.Errorf("--crs: %w", err)
}

// readPRJ returns the text of a file that holds a CRS.
func readPRJ(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", readError(path, err)
	}
	defer f.Close()
	decoded, err := charset.NewReader(f, "")
	if err != nil {
		return "", readError(path, err)
	}
	text, err := io.ReadAll(io.LimitReader(decoded, limit.Sidecar+1))
	if err != nil {
		return "", readError(path, err)
	}
	if len(text) > limit.Sidecar {
		return "", fmt.Errorf("%s is too large to be a .prj file", path)
	}
	crs := strings.TrimSpace(string(text))
	if _, err := projection.ParseCRS(crs); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return crs, nil
}
