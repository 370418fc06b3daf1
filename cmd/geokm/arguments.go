package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/geokm/geokm/internal/option"
)

// parseArguments parts the options, by their long names, from the other arguments. They may come in any order.
func parseArguments(command string, args []string) (given map[string]string, arguments []string, err error) {
	given = map[string]string{}
	for len(args) > 0 {
		word := args[0]
		args = args[1:]
		if word == "--" {
			arguments = append(arguments, args...)
			break
		}
		if word == "-" || !strings.HasPrefix(word, "-") {
			arguments = append(arguments, word)
			continue
		}
		name, value, joined := splitOption(word)
		o, err := lookUp(command, name)
		switch {
		case err != nil:
			return nil, nil, err
		case joined && o.Value == "" && !isBoolean(value):
			return nil, nil, usagef("%s takes no value, or true or false, not %q", dashed(name), value)
		case joined:
		case o.Value == "":
			value = "true"
		case len(args) == 0 || isOption(args[0]):
			return nil, nil, usagef("%s needs a value: %[1]s %s", dashed(name), o.Value)
		default:
			value, args = args[0], args[1:]
		}
		// Elsewhere the last value wins, but here a user would expect both to count.
		if earlier, repeated := given[o.Name]; repeated && earlier != value && (o.Value == "FILE" || o.Value == "LIST") {
			return nil, nil, usagef("%s is given twice, as %q and %q; it takes one %s", dashed(name), earlier, value, o.Value)
		}
		given[o.Name] = value
	}
	return given, arguments, nil
}

// splitOption reads --name, --name=value and -k5.
func splitOption(word string) (name, value string, joined bool) {
	if count, ok := strings.CutPrefix(word, "-k"); ok && count != "" && count[0] >= '0' && count[0] <= '9' {
		return "k", count, true
	}
	return strings.Cut(strings.TrimPrefix(word[1:], "-"), "=")
}

func isBoolean(text string) bool {
	_, err := strconv.ParseBool(text)
	return err == nil
}

func isOption(word string) bool {
	if !strings.HasPrefix(word, "-") {
		return false
	}
	name, _, _ := splitOption(word)
	_, known := option.Find(name)
	return known
}

// lookUp lets a solving command have another one's options, since package
// facility can say why they do not fit.
func lookUp(command, name string) (option.Option, error) {
	solver := func(command string) bool { return slices.Contains(option.Solvers, command) }
	o, known := option.Find(name)
	switch {
	case o.TakenBy(command), solver(command) && slices.ContainsFunc(o.Commands, solver):
		return o, nil
	case known:
		return o, usagef("%s does not take %s; see geokm %[1]s --help", command, dashed(name))
	}
	var names []string
	for _, o := range option.Of(command, option.All()) {
		names = append(names, o.Name)
	}
	if guess := closest(name, names); guess != "" {
		return o, usagef("there is no option %s; did you mean %s?", dashed(name), dashed(guess))
	}
	return o, usagef("there is no option %s; see geokm %s --help", dashed(name), command)
}

// closest returns the name that word is a likely slip for, or "".
func closest(word string, names []string) (best string) {
	const prefixBonusFrom, prefixLength = 0.7, 4 // Winkler's values
	likeness := 0.85
	for _, name := range names {
		if l := smetrics.JaroWinkler(strings.ToLower(word), name, prefixBonusFrom, prefixLength); l > likeness {
			best, likeness = name, l
		}
	}
	return best
}

func isHelp(word string) bool {
	return word == "-h" || word == "--help" || word == "-help"
}

func wantsHelp(args []string) bool {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	return slices.ContainsFunc(args, isHelp)
}
