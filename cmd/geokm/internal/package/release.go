package main

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"path/filepath"
	"text/template"
)

//go:embed readme.md.tmpl
var readmeText string

var readme = template.Must(template.New("readme").Parse(readmeText))

// buildRelease writes, for each target, an archive and a plugin zip with the program inside.
func buildRelease(s settings) error {
	manual, err := collect(".", "LICENSE", "docs/*.md", "docs/images/*", "samples/*.*")
	if err != nil {
		return err
	}
	sources, err := pluginSources(s.version, s.email)
	if err != nil {
		return err
	}
	plugin, err := sourceZip(s.version, sources)
	if err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, t := range s.targets {
		b, err := t.build(s.version, s.program)
		if err != nil {
			return err
		}
		archive, err := b.archive(s.version, plugin, manual)
		if err != nil {
			return err
		}
		bundle, err := bundleZip(s.version, sources, b)
		if err != nil {
			return err
		}
		for _, f := range []file{archive, bundle} {
			if err := publish(filepath.Join(s.dir, f.name), f.data); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(f.data), f.name)
		}
	}
	return publish(filepath.Join(s.dir, "SHA256SUMS"), sums.Bytes())
}

func (b *build) archive(version string, plugin file, manual []file) (file, error) {
	var text bytes.Buffer
	words := map[string]string{"Version": version, "Target": b.target.String(), "System": b.target.system, "Plugin": plugin.name}
	if err := readme.Execute(&text, words); err != nil {
		return file{}, err
	}
	files := append([]file{b.program, b.notices, {"README.md", 0o644, text.Bytes()}, plugin}, manual...)
	folder := fmt.Sprintf("geokm-%s-%v", version, b.target)
	pack, suffix := tarballOf, ".tar.gz"
	if b.target.system == "windows" {
		pack, suffix = zipOf, ".zip"
	}
	data, err := pack(folder, files)
	return file{folder + suffix, 0o644, data}, err
}
