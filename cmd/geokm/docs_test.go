package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/geokm/geokm/internal/option"
)

func readPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	geokmCall  = regexp.MustCompile(`(^|\| *|&& *)(go run \./cmd/|\./)?geokm `)
)

// TestPrintedCommandsRun runs a page's geokm commands in order, through a shell,
// in a folder like a new clone. This binary stands in for "go run ./cmd/geokm".
func TestPrintedCommandsRun(t *testing.T) {
	needProgram(t, "sh")
	for _, page := range []string{"README.md", "docs/guide.md", "docs/commands.md"} {
		t.Run(page, func(t *testing.T) {
			dir, ran := withSamples(t), 0
			for _, block := range shellBlock.FindAllStringSubmatch(readPage(t, page), -1) {
				for line := range strings.Lines(strings.ReplaceAll(block[1], "\\\n", "")) {
					if geokmCall.MatchString(line) {
						cmd := exec.Command("sh", "-c", geokmCall.ReplaceAllString(line, "${1}geokm "))
						cmd.Dir = dir
						succeed(t, cmd)
						ran++
					}
				}
			}
			if ran == 0 {
				t.Error("the page has no geokm command")
			}
		})
	}
}

func TestExamplesInHelpRun(t *testing.T) {
	dir := filepath.Join(withSamples(t), "samples")
	succeed(t, program(dir, "geokm assign --sites existing.geojson -o today/ stores.geojson"))
	for _, c := range commands() {
		for _, e := range c.examples {
			succeed(t, program(dir, "geokm "+c.name+" "+e.line))
		}
	}
}

func TestHelpFitsATerminal(t *testing.T) {
	help := overview()
	for _, c := range commands() {
		help += c.help()
	}
	for line := range strings.SplitSeq(help, "\n") {
		if len(line) > helpWidth {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
}

func TestManualListsEveryCommandAndOption(t *testing.T) {
	manual := readPage(t, "docs/commands.md")
	for _, c := range commands() {
		if !strings.Contains(manual, "`geokm "+c.name) {
			t.Errorf("%s is missing", c.name)
		}
	}
	for _, o := range option.All() {
		_, row, found := strings.Cut(manual, "\n| `"+strings.TrimSpace(strings.Join(spellings(o), "`, `")+" "+strings.ReplaceAll(o.Value, "|", `\|`))+"` | ")
		if commands, _, _ := strings.Cut(row, " |"); !found || commands != initials(o) {
			t.Errorf("%s needs a row with the commands %q", dashed(o.Name), initials(o))
		}
	}
	for _, row := range regexp.MustCompile("(?m)^\\| `-+([a-z-]+)").FindAllStringSubmatch(manual, -1) {
		if _, known := option.Find(row[1]); !known {
			t.Errorf("there is no option %s", row[1])
		}
	}
}

// initials lists an option's commands as the manual does.
func initials(o option.Option) (letters string) {
	for _, c := range [][2]string{{"site-select", "S"}, {"cluster", "C"}, {"assign", "A"}, {"sweep", "W"}, {"compare", "M"}, {"inspect", "I"}} {
		if o.TakenBy(c[0]) {
			letters += c[1]
		}
	}
	return letters
}
