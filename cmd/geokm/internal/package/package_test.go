package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

const root = "../../../.."

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func output(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stderr = dir, t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

func TestPluginZipHoldsAllSourcesAndNoBinary(t *testing.T) {
	t.Chdir(root)
	var builds [2][]byte
	for i := range builds {
		dir := t.TempDir()
		if err := run([]string{"plugin", "-o", dir, "-version", "1.2.3"}); err != nil {
			t.Fatal(err)
		}
		builds[i] = read(t, dir, "geokm-qgis-1.2.3.zip")
	}
	if !bytes.Equal(builds[0], builds[1]) {
		t.Error("two builds differ")
	}
	archive, err := zip.NewReader(bytes.NewReader(builds[0]), int64(len(builds[0])))
	if err != nil {
		t.Fatal(err)
	}
	members := map[string]string{}
	for _, member := range archive.File {
		data, err := fs.ReadFile(archive, member.Name)
		if err != nil || !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
			t.Errorf("%s is not text (%v)", member.Name, err)
		}
		members[member.Name] = string(data)
	}
	if !strings.Contains(members["geokm/metadata.txt"], "\nversion=1.2.3") || !strings.Contains(members["geokm/LICENSE"], "MIT") {
		t.Error("the zip lacks its version or its licence")
	}
	err = fs.WalkDir(os.DirFS(pluginFolder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.Contains(name, "__pycache__") && members["geokm/"+name] == "" {
			t.Errorf("the zip lacks %s", name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestPluginMeetsTheRepositorysRules(t *testing.T) {
	t.Chdir(root)
	sources, err := pluginSources("1.2.3", "maintainer@example.org")
	if err != nil {
		t.Fatal(err)
	}
	if faults := repositoryFaults(sources, 0); faults != nil {
		t.Errorf("the repository would refuse the plugin: %q", faults)
	}
	at := slices.IndexFunc(sources, func(f file) bool { return f.name == "metadata.txt" })
	for want, edit := range map[string][2]string{
		"email": {"email=", "mail="}, "tracker": {"tracker=https://", "tracker="}, "about": {"about=", "notes="},
		"slash": {"author=", "author=a/"}, "other": {"icon=", "icon=other"}, "binary": {"name=", "name=\x00"},
	} {
		broken := slices.Clone(sources)
		broken[at].data = bytes.Replace(sources[at].data, []byte(edit[0]), []byte(edit[1]), 1)
		if faults := repositoryFaults(broken, 0); len(faults) != 1 || !strings.Contains(faults[0], want) {
			t.Errorf("with %q the faults are %q, want one about %s", edit[1], faults, want)
		}
	}
}

func TestReleaseRunsTheMainJobOutsideTheCheckout(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles geokm")
	}
	t.Chdir(root)
	dist, home := t.TempDir(), t.TempDir()
	if err := run([]string{"release", "-o", dist, "-version", "1.2.3", "-targets", runtime.GOOS + "/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	var names []string
	for line := range strings.Lines(string(read(t, dist, "SHA256SUMS"))) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if got := fmt.Sprintf("%x", sha256.Sum256(read(t, dist, name))); got != sum {
			t.Errorf("%s has the checksum %s, but %s is listed", name, got, sum)
		}
		names = append(names, name)
	}
	if len(names) != 2 {
		t.Fatalf("the release is %v, not an archive and a plugin zip", names)
	}
	name, bundle := names[0], names[1]
	output(t, home, "tar", "-xf", filepath.Join(dist, name)) // Windows' tar reads zips
	folder := filepath.Join(home, strings.TrimSuffix(strings.TrimSuffix(name, ".zip"), ".tar.gz"))
	program := filepath.Join(folder, "geokm")

	if version := output(t, folder, program, "--version"); !bytes.Contains(version, []byte("1.2.3")) {
		t.Errorf("--version printed %q", version)
	}
	var plan struct{ Geokm struct{ Sites, Points int } }
	if err := json.Unmarshal(output(t, folder, program, "site-select", "--weights", "cost", "samples/stores.geojson"), &plan); err != nil {
		t.Fatal(err)
	}
	if plan.Geokm.Sites < 2 || plan.Geokm.Points != 1200 {
		t.Errorf("the main job gave %+v", plan.Geokm)
	}
	if !bytes.Equal(read(t, folder, "LICENSE"), read(t, "LICENSE")) {
		t.Error("the licence differs")
	}
	readme := string(read(t, folder, "README.md"))
	if strings.Contains(readme, "go run") || !strings.Contains(readme, bundle) {
		t.Errorf("the README is not for this archive:\n%s", readme)
	}
	for _, link := range regexp.MustCompile(`docs/\w+\.md|samples/\w+\.\w+|geokm-qgis-1.2.3.zip`).FindAllString(readme, -1) {
		read(t, folder, link)
	}
	notices := string(read(t, folder, "THIRD-PARTY-NOTICES.txt"))
	for _, want := range []string{"Go: LICENSE", "modernc.org/sqlite", "LICENSE-3RD-PARTY.md", "paulmach/orb", "Agafonkin"} {
		if !strings.Contains(notices, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	if strings.Contains(notices, "chromedp") {
		t.Error("the notices list a module that only tests use")
	}
}

func TestWrongUsageWritesNothing(t *testing.T) {
	t.Chdir(root)
	dir := t.TempDir()
	for want, args := range map[string][]string{
		"usage":    {"both"},
		"-version": {"plugin", "-o", dir, "-version", "next one"},
		"-targets": {"release", "-o", dir, "-targets", "linux"},
		"-program": {"plugin", "-o", dir, "-program", "geokm"},
	} {
		if err := run(args); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want a word on %s", args, err, want)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
