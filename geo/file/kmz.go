package file

import (
	"bytes"
	"io"
	"io/fs"
	"slices"
)

// kmzMain is the file of a KMZ that is shown first. It may link to others.
const kmzMain = "doc.kml"

// withoutKMZIndex leaves out a main file that only lists the others, as GDAL writes one.
func withoutKMZIndex(archive fs.FS, names []string) []string {
	const largestIndex = 1 << 20
	others := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == kmzMain })
	if len(others) == len(names) || !slices.ContainsFunc(others, func(name string) bool { return hasSuffix(name, ".kml") }) {
		return names
	}
	f, err := archive.Open(kmzMain)
	if err != nil {
		return names
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, largestIndex))
	if err != nil || len(text) == largestIndex || bytes.Contains(text, []byte("Placemark")) || !bytes.Contains(text, []byte("NetworkLink")) {
		return names
	}
	return others
}
