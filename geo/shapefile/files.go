package shapefile

import (
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/limit"
)

// A fileSet is the files of one shapefile.
type fileSet struct {
	fsys   fs.FS
	paths  map[string]string // by suffix in lower case
	opened []fs.File
}

// findFiles finds the files named like member, in any case. An exact stem wins.
func findFiles(fsys fs.FS, member string) *fileSet {
	files := &fileSet{fsys: fsys, paths: map[string]string{}}
	dir := path.Dir(member)
	stem := strings.TrimSuffix(path.Base(member), path.Ext(member))
	entries, err := fs.ReadDir(fsys, dir)
	for _, entry := range entries {
		suffix := path.Ext(entry.Name())
		other, key := strings.TrimSuffix(entry.Name(), suffix), strings.ToLower(suffix)
		if other == stem || strings.EqualFold(other, stem) && !files.has(key) {
			files.paths[key] = path.Join(dir, entry.Name())
		}
	}
	if err != nil { // a folder may let its files be read but not listed
		for _, suffix := range []string{".shp", ".shx", ".dbf", ".prj", ".cpg", ".dbt", ".fpt"} {
			for _, spelling := range []string{strings.ToUpper(suffix), suffix} {
				if _, err := fs.Stat(fsys, path.Join(dir, stem+spelling)); err == nil {
					files.paths[suffix] = path.Join(dir, stem+spelling)
				}
			}
		}
	}
	if suffix := strings.ToLower(path.Ext(member)); files.has(suffix) {
		if _, err := fs.Stat(fsys, member); err == nil {
			files.paths[suffix] = member
		}
	}
	return files
}

func (s *fileSet) has(suffix string) bool { return s.paths[suffix] != "" }

// open opens a file, which stays open until close.
func (s *fileSet) open(suffix string) (fs.File, error) {
	file, err := s.fsys.Open(s.paths[suffix])
	if err == nil {
		s.opened = append(s.opened, file)
	}
	return file, err
}

func (s *fileSet) close() {
	for _, file := range s.opened {
		file.Close()
	}
}

// load reads a whole file. Memory grows with the bytes that arrive, never by a stated size.
func (s *fileSet) load(suffix string, most int64) ([]byte, error) {
	file, err := s.open(suffix)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, most+1))
	if int64(len(data)) > most {
		return nil, fmt.Errorf("the %s file is larger than %d MiB, the limit", suffix, most>>20)
	}
	return data, err
}

// text reads a small text file in whatever encoding an editor left it.
func (s *fileSet) text(suffix string) (string, error) {
	data, err := s.load(suffix, limit.Sidecar)
	if err != nil {
		return "", err
	}
	decoded, err := charset.NewReader(strings.NewReader(string(data)), "")
	if err != nil {
		return "", err
	}
	data, err = io.ReadAll(decoded)
	return string(data), err
}
