package main

import (
	"fmt"
	"strings"

	"github.com/geokm/geokm/internal/option"
)

const shells = "bash zsh fish"

func printCompletion(call invocation) error {
	script := map[string]func() string{"bash": bashScript, "zsh": zshScript, "fish": fishScript}[strings.Join(call.arguments, " ")]
	if script == nil {
		return usagef("completion needs the name of a shell: bash, zsh or fish")
	}
	return show(script())
}

// bashScript leaves file names to "-o default", which quotes them properly.
func bashScript() string {
	var names, paths, others []string
	var values, options strings.Builder
	for _, o := range option.All() {
		switch {
		case o.Choices != "":
			fmt.Fprintf(&values, "\t%s) words=%q ;;\n", strings.Join(spellings(o), "|"), o.Choices)
		case o.TakesPath():
			paths = append(paths, spellings(o)...)
		case o.Value != "":
			others = append(others, spellings(o)...)
		}
	}
	for _, c := range commands() {
		names = append(names, c.name)
		words := []string{"--help"}
		for _, o := range option.Of(c.name, option.All()) {
			words = append(words, spellings(o)...)
		}
		fmt.Fprintf(&options, "\t\t%s:-*) words=%q ;;\n", c.name, strings.Join(words, " "))
	}
	return fmt.Sprintf(`_geokm() {
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words=
	if [[ $word == = ]]; then word=; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD-2]}; fi
	case $COMP_CWORD:$previous in 1:* | 2:help) previous=geokm: ;; esac
	case $previous in
	geokm:) words="%s help --help --version" ;;
	completion) words=%q ;;
%s	%s) ;;
	%s) compopt +o default 2>/dev/null ;;
	*)
		case ${COMP_WORDS[1]}:$word in
%s		esac
	esac
	COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _geokm geokm
`, strings.Join(names, " "), shells, &values, strings.Join(paths, "|"), strings.Join(others, "|"), &options)
}

func zshScript() string {
	quote := func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }
	var names, cases strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&names, "\t\t%s\n", quote(c.name+":"+c.brief))
		fmt.Fprintf(&cases, "\t%s) _arguments -S '--help[show help]'", c.name)
		for _, o := range option.Of(c.name, option.All()) {
			for _, spelling := range spellings(o) {
				fmt.Fprintf(&cases, " \\\n\t\t%s", quote(zshSpec(spelling, o)))
			}
		}
		if c.name == "completion" {
			fmt.Fprintf(&cases, " ':shell:(%s)'", shells)
		} else if c.arguments != "" {
			cases.WriteString(" ':input:_files'")
		}
		cases.WriteString(" ;;\n")
	}
	return fmt.Sprintf(`#compdef geokm
_geokm() {
	local -a subcommands=(
%s	)
	if (( CURRENT == 2 )) || [[ $words[2] == help ]]; then
		_describe command subcommands
		return
	fi
	shift words
	(( CURRENT-- ))
	case $words[1] in
%s	esac
}
if [[ $funcstack[1] == _geokm ]]; then _geokm "$@"; else compdef _geokm geokm; fi
`, &names, &cases)
}

func zshSpec(spelling string, o option.Option) string {
	action := " "
	switch {
	case o.Value == "":
		return fmt.Sprintf("%s[%s]", spelling, brief(o))
	case o.Choices != "":
		action = "(" + o.Choices + ")"
	case o.TakesPath():
		action = "_files"
	}
	if strings.HasPrefix(spelling, "--") {
		spelling += "="
	}
	return fmt.Sprintf("%s[%s]:%s:%s", spelling, brief(o), o.Value, action)
}

func fishScript() string {
	quote := func(s string) string { return "'" + strings.ReplaceAll(s, "'", `\'`) + "'" }
	var b strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&b, "complete -c geokm -n __fish_use_subcommand -f -a %s -d %s\n", c.name, quote(c.brief))
	}
	fmt.Fprintf(&b, "complete -c geokm -n '__fish_seen_subcommand_from completion' -f -a '%s'\n", shells)
	b.WriteString("complete -c geokm -n __fish_use_subcommand -l version -d 'show the version'\n")
	b.WriteString("complete -c geokm -l help -d 'show help'\n")
	for _, o := range option.All() {
		fmt.Fprintf(&b, "complete -c geokm -n '__fish_seen_subcommand_from %s'", strings.Join(o.Commands, " "))
		for _, spelling := range spellings(o) {
			if long, ok := strings.CutPrefix(spelling, "--"); ok {
				b.WriteString(" -l " + long)
			} else {
				b.WriteString(" -s " + spelling[1:])
			}
		}
		switch {
		case o.TakesPath():
			b.WriteString(" -r")
		case o.Choices != "":
			b.WriteString(" -x -a " + quote(o.Choices))
		case o.Value != "":
			b.WriteString(" -x")
		}
		b.WriteString(" -d " + quote(brief(o)) + "\n")
	}
	return b.String()
}
