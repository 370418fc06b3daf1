// Command package builds what is handed to users: the QGIS plugin's zip, and
// release archives of geokm. Run it from the root of the repository.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
)

const usage = `usage: go run ./cmd/geokm/internal/package plugin  [-o DIR] [-version X.Y.Z]
       go run ./cmd/geokm/internal/package release [-o DIR] [-version X.Y.Z] [-targets OS/ARCH,...]`

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// A version goes into file names, the linker's flags and the plugin's metadata.
var versionForm = regexp.MustCompile(`^\d+\.\d+\.\d+(-[0-9A-Za-z.]+)?$`)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) == 0 || args[0] != "plugin" && args[0] != "release" {
		return errors.New(usage)
	}
	current, err := pluginVersion()
	if err != nil {
		return fmt.Errorf("run this from the root of the repository: %w", err)
	}
	flags := flag.NewFlagSet(args[0], flag.ExitOnError)
	dir := flags.String("o", "dist", "the folder to write to")
	version := flags.String("version", current, "the version to stamp")
	targets := allTargets
	if args[0] == "release" {
		flags.StringVar(&targets, "targets", allTargets, "the systems to build for")
	}
	if err := flags.Parse(args[1:]); err != nil || flags.NArg() > 0 {
		return errors.New(usage)
	}
	if !versionForm.MatchString(*version) {
		return fmt.Errorf("-version needs a version such as 1.2.3 or 1.2.3-rc.1, not %q", *version)
	}
	if args[0] == "plugin" {
		return buildPlugin(*dir, *version)
	}
	return buildRelease(*dir, *version, strings.Split(targets, ","))
}
