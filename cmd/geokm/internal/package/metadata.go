package main

import (
	"bytes"
	"fmt"
	"net/mail"
	"net/url"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"
)

var (
	versionLine  = regexp.MustCompile(`(?m)^version=(\S+)`)
	metadataLine = regexp.MustCompile(`(?m)^(\w+)=(.*)`)
)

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

// largestUpload is the plugin repository's limit, in bytes.
const largestUpload = 25_000_000

// repositoryFaults checks a plugin against the rules that the QGIS plugin
// repository applies to an upload, but for the one that its links answer.
func repositoryFaults(files []file, zipSize int) (faults []string) {
	fault := func(format string, args ...any) { faults = append(faults, fmt.Sprintf(format, args...)) }
	if zipSize > largestUpload {
		fault("it has more than %d bytes", largestUpload)
	}
	contents := map[string][]byte{}
	for _, f := range files {
		contents[f.name] = f.data
		if !utf8.Valid(f.data) || bytes.IndexByte(f.data, 0) >= 0 {
			fault("%s is a binary", f.name)
		}
	}
	metadata := map[string]string{}
	for _, line := range metadataLine.FindAllStringSubmatch(string(contents["metadata.txt"]), -1) {
		metadata[line[1]] = strings.TrimSpace(line[2])
	}
	for _, name := range []string{"__init__.py", "LICENSE", metadata["icon"]} {
		if contents[name] == nil {
			fault("it has no file %q", name)
		}
	}
	if !bytes.HasPrefix(contents["metadata.txt"], []byte("[general]")) || bytes.ContainsRune(contents["metadata.txt"], '%') {
		fault("metadata.txt must start with [general], and Python's configparser trips on a %%")
	}
	for _, key := range []string{"name", "description", "about", "version", "qgisMinimumVersion", "author"} {
		if metadata[key] == "" {
			fault("metadata.txt has no %s", key)
		}
	}
	if strings.Contains(metadata["author"], "/") {
		fault("the author has a slash")
	}
	if _, err := mail.ParseAddress(metadata["email"]); err != nil {
		fault("metadata.txt has no email; give the maintainer's with -email")
	}
	for _, key := range []string{"homepage", "repository", "tracker"} {
		if link, err := url.Parse(metadata[key]); err != nil || link.Scheme == "" || link.Host == "" {
			fault("the %s in metadata.txt is not a link", key)
		}
	}
	return faults
}
