// Command package builds what is handed to users: the QGIS plugin's zips, and
// release archives of geokm. Run it from the root of the repository.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
)

const usage = `usage: go run ./cmd/geokm/internal/package plugin|release
    [-o DIR] [-version X.Y.Z] [-email ADDRESS] [-targets OS/ARCH,...] [-program FILE]`

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// A version goes into file names, the linker's flags and the plugin's metadata.
var versionForm = regexp.MustCompile(`^\d+\.\d+\.\d+(-[0-9A-Za-z.]+)?$`)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// settings are the flags.
type settings struct {
	dir, version, email, program string
	targets                      []target
}

func run(args []string) error {
	if len(args) == 0 || args[0] != "plugin" && args[0] != "release" {
		return errors.New(usage)
	}
	current, err := pluginVersion()
	if err != nil {
		return fmt.Errorf("run this from the root of the repository: %w", err)
	}
	command, targets := buildPlugin, ""
	if args[0] == "release" {
		command, targets = buildRelease, allTargets
	}
	var s settings
	flags := flag.NewFlagSet(args[0], flag.ExitOnError)
	flags.StringVar(&s.dir, "o", "dist", "the folder to write to")
	flags.StringVar(&s.version, "version", current, "the version to stamp")
	flags.StringVar(&s.email, "email", "", "the maintainer's address, which the QGIS plugin repository wants")
	flags.StringVar(&targets, "targets", targets, "the systems to build for")
	flags.StringVar(&s.program, "program", "", "a program to pack instead of compiling one, such as a signed one")
	if err := flags.Parse(args[1:]); err != nil || flags.NArg() > 0 {
		return errors.New(usage)
	}
	if s.targets, err = parseTargets(targets); err != nil {
		return err
	}
	switch {
	case !versionForm.MatchString(s.version):
		return fmt.Errorf("-version needs a version such as 1.2.3 or 1.2.3-rc.1, not %q", s.version)
	case s.program != "" && len(s.targets) != 1:
		return errors.New("-program needs -targets with the one system that it is for")
	case args[0] == "release" && len(s.targets) == 0:
		return errors.New("-targets needs at least one system")
	}
	return command(s)
}
