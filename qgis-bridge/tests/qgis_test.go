// Package tests runs the plugin's Python tests in a real QGIS.
package tests

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/geokm/geokm/internal/option"
)

const root = "../.."

func TestPluginInQGIS(t *testing.T) {
	if testing.Short() {
		t.Skip("starts QGIS")
	}
	python := pythonWithQGIS(t)
	touchSources(t)

	work := filepath.Join(t.TempDir(), "Données géo 地図") // every path has a space and other scripts
	program := filepath.Join(work, "bin", "geokm")
	if runtime.GOOS == "windows" {
		program += ".exe"
	}
	run(t, root, nil, "go", "build", "-o", program, "./cmd/geokm")
	archive := run(t, root, nil, "go", "run", "./cmd/geokm/internal/package", "plugin", "-o", work)
	bundle := run(t, root, nil, "go", "run", "./cmd/geokm/internal/package", "plugin", "-o", work,
		"-targets", runtime.GOOS+"/"+runtime.GOARCH, "-program", program)

	// GEOKM_QGIS_TESTS picks tests as unittest names them, such as test_areas.
	args := append([]string{python, "-B", "run.py"}, strings.Fields(os.Getenv("GEOKM_QGIS_TESTS"))...)
	run(t, ".", []string{
		"GEOKM_TEST_FOLDER=" + work, "GEOKM_TEST_PROGRAM=" + program, "GEOKM_TEST_PLUGIN=" + archive,
		"GEOKM_TEST_BUNDLE=" + bundle, "GEOKM_TEST_OPTIONS=" + optionTable(t),
	}, args...)
}

// optionTable is the table of options as JSON, for the tests that hold the plugin to it.
func optionTable(t *testing.T) string {
	table := map[string]any{}
	for _, o := range option.All() {
		table[o.Name] = map[string]any{"commands": o.Commands, "value": o.Value, "choices": strings.Fields(o.Choices)}
	}
	text, err := json.Marshal(table)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func pythonWithQGIS(t *testing.T) string {
	// The python3 on PATH is often not the one that QGIS was packaged for.
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import qgis.core").Run() == nil {
			return python
		}
	}
	if os.Getenv("GEOKM_STRICT") != "" {
		t.Fatal("no Python here can import qgis; install qgis and python3-qgis")
	}
	t.Skip("needs QGIS with its Python bindings")
	return ""
}

// touchSources tells the test cache of the files that only child processes read.
func touchSources(t *testing.T) {
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") {
			return filepath.SkipDir
		}
		return err // listing a folder records the size and time of each file in it
	})
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, dir string, env []string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}
