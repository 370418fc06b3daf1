package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const pluginFolder = "qgis-bridge/plugin/geokm"

// pluginSources are the files of the plugin, with its metadata stamped.
func pluginSources(version, email string) ([]file, error) {
	files, err := collect(pluginFolder, "*.py", "*/*.py", "*.svg", "metadata.txt")
	if err != nil {
		return nil, err
	}
	stamped := "version=" + version
	if email != "" {
		stamped += "\nemail=" + email
	}
	for i, f := range files {
		if f.name == "metadata.txt" {
			files[i].data = versionLine.ReplaceAllLiteral(f.data, []byte(stamped))
		}
	}
	licence, err := collect(".", "LICENSE")
	return append(files, licence...), err
}

// sourceZip has no program, since the QGIS plugin repository forbids binaries.
func sourceZip(version string, sources []file) (file, error) {
	data, err := zipOf("geokm", sources)
	return file{"geokm-qgis-" + version + ".zip", 0o644, data}, err
}

// bundleZip has the program and its notices where the plugin looks first.
func bundleZip(version string, sources []file, b *build) (file, error) {
	files := slices.Clone(sources)
	for _, f := range []file{b.program, b.notices} {
		f.name = "bin/" + f.name
		files = append(files, f)
	}
	data, err := zipOf("geokm", files)
	return file{fmt.Sprintf("geokm-qgis-%s-%v.zip", version, b.target), 0o644, data}, err
}

// buildPlugin writes a zip for each target, or with none the zip for the plugin repository.
func buildPlugin(s settings) error {
	sources, err := pluginSources(s.version, s.email)
	if err != nil {
		return err
	}
	if len(s.targets) == 0 {
		archive, err := sourceZip(s.version, sources)
		if err != nil {
			return err
		}
		for _, fault := range repositoryFaults(sources, len(archive.data)) {
			fmt.Fprintln(os.Stderr, "fine to install, but the QGIS plugin repository would refuse it:", fault)
		}
		return publish(filepath.Join(s.dir, archive.name), archive.data)
	}
	for _, t := range s.targets {
		b, err := t.build(s.version, s.program)
		if err != nil {
			return err
		}
		archive, err := bundleZip(s.version, sources, b)
		if err != nil {
			return err
		}
		if err := publish(filepath.Join(s.dir, archive.name), archive.data); err != nil {
			return err
		}
	}
	return nil
}
