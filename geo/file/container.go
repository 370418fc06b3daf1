package file

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/choose"
	"github.com/geokm/geokm/geo/shapefile"
	"github.com/geokm/geokm/geo/table"
)

// layerSuffixes ranks the files of a zip or folder. Unless the user names one,
// only the best rank present counts: a .json or .txt beside a shapefile is its metadata.
var layerSuffixes = [][]string{
	{".shp", ".gpkg", ".geojson", ".geojsonl", ".geojsons", ".geojsonseq"},
	{".csv", ".tsv", ".xlsx", ".xlsm", ".ndjson", ".jsonl"},
	{".json"},
	{".zip", ".gz"},
	{".kml", ".kmz"},
	{".txt"},
}

// pick returns the file to read out of those in a zip or folder, and what is
// left of the choice of layer for that file to make.
func pick(container string, names []string, wanted string) (name, layer string, err error) {
	var best, all []string
	for _, suffixes := range layerSuffixes {
		for _, name := range names {
			hidden := strings.HasPrefix(path.Base(name), ".") || strings.HasPrefix(name, "__MACOSX/")
			if hasSuffix(name, suffixes...) && !hidden {
				all = append(all, name)
			}
		}
		if len(best) == 0 {
			best = slices.Sorted(slices.Values(all))
		}
	}
	if len(all) == 0 {
		return "", "", fmt.Errorf("%s holds no shapefile, GeoPackage, GeoJSON, KML, CSV or .xlsx file; if it is in another format, %s", container, convert)
	}
	if slices.Contains(best, kmzMain) {
		if i, err := choose.Layer(container, all, wanted); err == nil && wanted != "" {
			return all[i], "", nil
		}
		return kmzMain, wanted, nil
	}
	i, err := choose.Layer(container, best, wanted)
	if err == nil || wanted == "" {
		name = best[i]
	} else if i, err = choose.Layer(container, all, wanted); err == nil {
		name = all[i]
	}
	// A lone GeoPackage, workbook or KML file has layers of its own, and one may share its name.
	if len(best) == 1 && hasSuffix(best[0], ".gpkg", ".xlsx", ".xlsm", ".zip", ".kml", ".kmz") && (err != nil || name == best[0] && path.Ext(wanted) == "") {
		return best[0], wanted, nil
	}
	return name, "", err
}

func readFolder(ctx context.Context, s source, options geo.ReadOptions) (*geo.Layer, error) {
	entries, err := os.ReadDir(s.path)
	if err != nil {
		return nil, readError(s.name, err)
	}
	var names []string
	for _, entry := range entries {
		if info, err := os.Stat(filepath.Join(s.path, entry.Name())); err == nil && info.Mode().IsRegular() {
			names = append(names, entry.Name())
		}
	}
	var name string
	if name, options.Layer, err = pick(s.name, names, options.Layer); err != nil {
		return nil, err
	}
	name = filepath.Join(s.path, name)
	return open(ctx, source{name: name, path: name, scan: s.scan}, options)
}

func readZip(ctx context.Context, s source, options geo.ReadOptions) (*geo.Layer, error) {
	archive, err := zip.OpenReader(s.path)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk by its name
		return nil, fmt.Errorf("%s is a damaged zip; it may have been cut short (%w)", s.name, cause(err))
	}
	defer archive.Close()
	names := tidyNames(archive.File)
	switch {
	case slices.Contains(names, "xl/workbook.xml"):
		return readWorkbook(ctx, s, options)
	case slices.Contains(names, "xl/workbook.bin"), slices.Contains(names, "META-INF/manifest.xml"):
		return nil, fmt.Errorf("%s is an .xlsb or OpenDocument file, which geokm does not read; save it as .xlsx or CSV", s.name)
	}
	var name string
	if name, options.Layer, err = pick(s.name, withoutKMZIndex(archive, names), options.Layer); err != nil {
		return nil, err
	}
	inner := source{name: fmt.Sprintf("%s/%s", s.name, printable(name)), packed: s.packed + 1, scan: s.scan}
	for _, f := range archive.File {
		if strings.EqualFold(stem(f.Name), stem(name)) {
			if err := readable(f); err != nil {
				return nil, readError(inner.name, err)
			}
		}
	}
	layer, err := readMember(ctx, inner, archive, name, options)
	if err == nil {
		layer.Format += ", zipped"
	}
	return layer, err
}

func readMember(ctx context.Context, s source, archive fs.FS, name string, options geo.ReadOptions) (*geo.Layer, error) {
	if hasSuffix(name, ".shp") {
		return shapefile.Read(ctx, s.name, archive, name, options)
	}
	f, err := archive.Open(name)
	if err != nil {
		return nil, readError(s.name, err)
	}
	defer f.Close()
	return read(ctx, s, f, options)
}

func readWorkbook(ctx context.Context, s source, options geo.ReadOptions) (*geo.Layer, error) {
	f, err := os.Open(s.path)
	if err != nil {
		return nil, readError(s.name, err)
	}
	defer f.Close()
	if s.scan != nil {
		return &geo.Layer{}, s.scan.XLSX(ctx, s.name, f, options)
	}
	return table.ReadXLSX(ctx, s.name, f, options)
}

// tidyNames renames the files to clean UTF-8 paths, by which fs.FS can open
// them, and returns those. Windows writes names in its old code page.
func tidyNames(files []*zip.File) []string {
	var foreign []byte
	for _, f := range files {
		if !utf8.ValidString(f.Name) && len(foreign) < headSize {
			foreign = append(append(foreign, stem(f.Name)...), ' ')
		}
	}
	encoding, _ := charset.Guess(foreign)
	var names []string
	for _, f := range files {
		if !utf8.ValidString(f.Name) {
			f.Name = string(encoding.Append(nil, []byte(f.Name)))
		}
		if f.Name = strings.ReplaceAll(f.Name, `\`, "/"); !strings.HasSuffix(f.Name, "/") {
			f.Name = path.Clean("/" + f.Name)[1:]
			names = append(names, f.Name)
		}
	}
	return names
}

// readable checks a member by its header. Package zip holds it to the size stated there.
func readable(f *zip.File) error {
	const encrypted = 1
	switch {
	case f.Flags&encrypted != 0:
		return errors.New("it has a password; unpack it first")
	case f.Method != zip.Store && f.Method != zip.Deflate:
		return fmt.Errorf("it is compressed by method %d, not deflate; unpack it first", f.Method)
	case tooPacked(f.CompressedSize64, f.UncompressedSize64):
		return errTooPacked
	}
	return nil
}

// printable keeps a name from the data from acting on a terminal.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r >= 0x7f && r < 0xa0 {
			return '?'
		}
		return r
	}, name)
}
