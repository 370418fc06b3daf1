package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Each script prints what its shell offers for the command line in $LINE.
var completers = map[string]string{
	"bash": `eval "$(geokm completion bash)"
		read -ra COMP_WORDS <<<"$LINE"; [[ $LINE == *' ' ]] && COMP_WORDS+=('')
		COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _geokm; printf '%s\n' "${COMPREPLY[@]}"`,
	"fish": `geokm completion fish | source; complete -C "$LINE" | cut -f1`,
	// zsh completes only on a terminal, so type a tab into one and note the last word.
	"zsh": `zmodload zsh/zpty; rm -f word; zpty shell zsh -f -i
		zpty -w shell 'autoload -U compinit; compinit -u -C -d ./dump; eval "$(geokm completion zsh)"; geokm() { print -r -- $@[-1] >word; exit; }'
		zpty -w shell "$LINE"$'\t'; zpty -r shell >screen; cat word`,
}

func TestShellsComplete(t *testing.T) {
	for shell, script := range completers {
		t.Run(shell, func(t *testing.T) {
			needProgram(t, shell)
			home := t.TempDir()
			for line, want := range map[string]string{
				"geokm site-s":                  "site-select",
				"geokm site-select --wei":       "--weights",
				"geokm cluster --max-":          "--max-sites",
				"geokm assign town.shp --max-d": "--max-distance",
				"geokm site-select --method pa": "paper",
				"geokm sweep --to 5 --unit k":   "km",
				"geokm completion fi":           "fish",
			} {
				cmd := exec.Command(shell, "-c", script)
				cmd.Dir = home
				cmd.Env = append(cmd.Environ(), "LINE="+line, "HOME="+home)
				if got := strings.Fields(succeed(t, cmd)); !slices.Equal(got, []string{want}) {
					t.Errorf("%q completes to %q, want %s", line, got, want)
				}
			}
		})
	}
}
