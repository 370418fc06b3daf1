// Package option is the one table of geokm's options. The command line, its help
// and completion, the bridge and the checks in package facility all read it, and
// tests hold the QGIS plugin and the manual to it.
package option

import (
	"slices"
	"sync"

	"github.com/geokm/geokm/internal/message"
)

// An Option is a row of the table. Its value lives in the field of
// facility.Options that has its name, less the dashes.
type Option struct {
	Name     string
	Short    string
	Value    string // its placeholder in help; empty for a switch
	Usage    string
	Choices  string   // for completion, separated by spaces
	Commands []string // those that take it
	Needs    string   // another option, without which it means nothing
	Range    *Range   // for a number

	// Display options steer the front end, and have no field in facility.Options.
	Display bool
}

// A Range is the numbers that an option allows.
type Range struct {
	Holds func(float64) bool
	Text  string
}

// A Group is a section of the help and of the manual.
type Group struct {
	Title   string
	Options []Option
}

// All lists the options in the table's order. Do not change the list.
var All = sync.OnceValue(func() (all []Option) {
	for _, group := range Groups {
		all = append(all, group.Options...)
	}
	return all
})

// Of returns those of the options that a command takes.
func Of(command string, options []Option) []Option {
	return slices.DeleteFunc(slices.Clone(options), func(o Option) bool { return !o.TakenBy(command) })
}

// Find looks an option up by its long or short name.
func Find(name string) (Option, bool) {
	for _, o := range All() {
		if name == o.Name || name == o.Short && name != "" {
			return o, true
		}
	}
	return Option{}, false
}

// TakenBy reports whether a command takes the option.
func (o Option) TakenBy(command string) bool { return slices.Contains(o.Commands, command) }

// Flag stands for the option in a message.
func (o Option) Flag() message.Option { return message.Option(o.Name) }

// TakesPath reports whether the value may name a file.
func (o Option) TakesPath() bool { return o.Value == "FILE" || o.Value == "PATH" || o.Value == "CRS" }
