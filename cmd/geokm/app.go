package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/internal/option"
)

// dispatch runs the command that args name.
func dispatch(args []string, s signals) error {
	if len(args) == 0 {
		fmt.Fprint(os.Stderr, overview(), "\n")
		return usagef("name a command")
	}
	name, args := args[0], args[1:]
	asksHelp := func(word string) bool { return word == "help" || isHelp(word) }
	switch {
	case name == "--version", name == "-version", name == "-v", name == "-V", name == "version":
		return show("geokm " + version + "\n")
	case asksHelp(name) && (len(args) == 0 || asksHelp(args[0])):
		return show(overview())
	case asksHelp(name):
		name, args = args[0], []string{"--help"}
	}
	at := slices.IndexFunc(commands(), func(c command) bool { return c.name == name })
	if at < 0 {
		return unknownCommand(name)
	}
	c := commands()[at]
	if wantsHelp(args) {
		return show(c.help())
	}
	call, err := newInvocation(c.name, args, s)
	if err != nil {
		return err
	}
	return c.run(call)
}

func show(text string) error {
	_, err := io.WriteString(os.Stdout, text)
	return err
}

// newInvocation leaves the values to facility.Options.Set, which judges them for the bridge too.
func newInvocation(command string, args []string, s signals) (invocation, error) {
	given, arguments, err := parseArguments(command, args)
	if err != nil {
		return invocation{}, err
	}
	call := invocation{signals: s, arguments: arguments}
	call.quiet, _ = strconv.ParseBool(given["quiet"])
	call.json, _ = strconv.ParseBool(given["json"])
	for _, o := range option.All() {
		if value, set := given[o.Name]; set && !o.Display {
			if err := call.options.Set(o.Name, value); err != nil {
				return call, err
			}
		}
	}
	return call, nil
}

// setInput takes the one argument as the input.
func (call *invocation) setInput() error {
	switch len(call.arguments) {
	case 0:
		return usagef(`name the INPUT file, or "-" for stdin`)
	case 1:
		call.options.Stdin = interruptible(call.search, os.Stdin)
		return call.options.Set("input", call.arguments[0])
	}
	for _, word := range call.arguments {
		if strings.IndexAny(word, "–—−") == 0 { // a word processor's work
			return usagef("%q starts with a long dash; type options with - or --", word)
		}
	}
	return usagef("there must be one INPUT, but %q and %q both look like one; put quotes round a name with spaces",
		call.arguments[0], call.arguments[1])
}

func unknownCommand(name string) error {
	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
	}
	if strings.HasPrefix(name, "-") {
		return usagef("put a command before %s: %s", name, strings.Join(names, ", "))
	}
	if guess := closest(name, names); guess != "" {
		return usagef("there is no command %q; did you mean %s?", name, guess)
	}
	return usagef("there is no command %q; there are %s", name, strings.Join(names, ", "))
}
