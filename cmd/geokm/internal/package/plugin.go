package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

const pluginFolder = "qgis-bridge/plugin/geokm"

var versionLine = regexp.MustCompile(`(?m)^version=(\S+)`)

func pluginVersion() (string, error) {
	metadata, err := os.ReadFile(pluginFolder + "/metadata.txt")
	if err != nil {
		return "", err
	}
	match := versionLine.FindSubmatch(metadata)
	if match == nil {
		return "", fmt.Errorf("%s/metadata.txt has no version", pluginFolder)
	}
	return string(match[1]), nil
}

// buildPlugin takes source files only: the QGIS plugin repository forbids binaries.
func buildPlugin(dir, version string) error {
	files, err := collect(pluginFolder, "*.py", "*/*.py", "*.svg", "metadata.txt")
	if err != nil {
		return err
	}
	for i, f := range files {
		if f.name == "metadata.txt" {
			files[i].data = versionLine.ReplaceAllLiteral(f.data, []byte("version="+version))
		}
	}
	licence, err := collect(".", "LICENSE")
	if err != nil {
		return err
	}
	archive, err := zipOf("geokm", append(files, licence...))
	if err != nil {
		return err
	}
	return publish(filepath.Join(dir, "geokm-qgis-"+version+".zip"), archive)
}
