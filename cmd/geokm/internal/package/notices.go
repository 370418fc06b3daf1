package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var noticeName = regexp.MustCompile(`(?i)(^|[-_.])(licen[cs]e|copying|notice|patents)`)

// notices gathers the licences of all that is linked into the target's program:
// Go itself, each module, and what our own packages embed, such as Leaflet.
func (t target) notices() ([]byte, error) {
	listing, err := t.goTool("list", "-deps", "-json=Dir,Module", mainPackage)
	if err != nil {
		return nil, err
	}
	goRoot, err := t.goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	found := notices{}
	if found.addFolder("Go", goRoot, goRoot) == 0 {
		return nil, fmt.Errorf("%s has no LICENSE; build releases with Go as the Go project ships it", goRoot)
	}
	for decoder := json.NewDecoder(strings.NewReader(listing)); decoder.More(); {
		var linked struct {
			Dir    string
			Module *struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := decoder.Decode(&linked); err != nil {
			return nil, err
		}
		switch module := linked.Module; {
		case module == nil: // the standard library
		case module.Main:
			found.addTree("Embedded in geokm", module.Dir, linked.Dir)
		default:
			owner := module.Path + " " + module.Version
			if found.addFolder(owner, module.Dir, module.Dir) == 0 {
				return nil, fmt.Errorf("%s has no licence file", owner)
			}
			found.addFolder(owner, module.Dir, linked.Dir)
		}
	}
	return found.text()
}

// notices maps a heading to the path of the file that goes beneath it.
type notices map[string]string

// addFolder adds the notices in dir, named from root, and returns their count.
func (n notices) addFolder(owner, root, dir string) int {
	entries, _ := os.ReadDir(dir) // the go command has just read it
	count := 0
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && noticeName.MatchString(name) && filepath.Ext(name) != ".go" {
			path := filepath.Join(dir, name)
			n[owner+": "+filepath.ToSlash(strings.TrimPrefix(path, root+string(filepath.Separator)))] = path
			count++
		}
	}
	return count
}

func (n notices) addTree(owner, root, dir string) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if entry.Name() == "testdata" {
			return filepath.SkipDir
		}
		n.addFolder(owner, root, path)
		return nil
	})
}

func (n notices) text() ([]byte, error) {
	out := bytes.NewBufferString("geokm contains the work of others, under the terms that follow.\n")
	rule := strings.Repeat("=", 78)
	for _, heading := range slices.Sorted(maps.Keys(n)) {
		terms, err := os.ReadFile(n[heading])
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(out, "\n%s\n%s\n%s\n\n%s\n", rule, heading, rule, bytes.TrimSpace(terms))
	}
	return out.Bytes(), nil
}
