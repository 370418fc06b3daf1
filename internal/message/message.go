// Package message builds errors and warnings that know which option, layer, row
// and field they name, so that each front end can word those in its own terms.
package message

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A Part is a stretch of a message. Text is its wording on the command line,
// and at most one other member says what it stands for. A Row comes with its Layer.
type Part struct {
	Text        string `json:"text"`
	Option      string `json:"option,omitempty"`
	Layer       string `json:"layer,omitempty"`
	Row         int    `json:"row,omitempty"`
	Field       string `json:"field,omitempty"`
	CommandLine bool   `json:"command_line,omitempty"`
}

// Arguments of these types, under %v, become parts of their own.
type (
	Option      string // an option's long name; it prints as its flag
	Layer       string // a layer's name
	Row         int    // a row of the layer named last; it prints as "row 3"
	Field       string // a field's name; it prints in quotes
	CommandLine string // advice that fits only the command line
)

func (o Option) String() string {
	switch o {
	case "input":
		return "INPUT"
	case "k":
		return "-k"
	case "output":
		return "-o"
	}
	return "--" + string(o)
}

func (r Row) String() string   { return "row " + strconv.Itoa(int(r)) }
func (f Field) String() string { return strconv.Quote(string(f)) }

// A Message is an error or a warning.
type Message struct {
	parts   []Part
	wrapped []error
}

func (m *Message) Error() string {
	var text strings.Builder
	for _, part := range m.parts {
		text.WriteString(part.Text)
	}
	return text.String()
}

func (m *Message) Unwrap() []error { return m.wrapped }

// A flag may be followed by its placeholder, as in "-k N".
var tokens = regexp.MustCompile(`%[-+# 0-9.]*[a-zA-Z%]|\B(--[a-z][a-z-]*[a-z]|-[ko])\b(?: (?:[NXD]|FIELD|FILE|PATH)\b)?`)

// Errorf is fmt.Errorf, without argument indexes. Each flag that is spelled out
// in format becomes an option. The arguments, which may hold a user's text, are
// never searched; one that is an error keeps its parts.
func Errorf(format string, args ...any) error {
	if false {
		_ = fmt.Errorf(format, args...) // lets go vet check the callers
	}
	m, done := &Message{}, 0
	for _, at := range tokens.FindAllStringSubmatchIndex(format, -1) {
		m.add(Part{Text: format[done:at[0]]})
		done = at[1]
		switch token := format[at[0]:at[1]]; {
		case at[2] >= 0:
			m.add(Part{Text: token, Option: optionName(format[at[2]:at[3]])})
		case token == "%%":
			m.add(Part{Text: "%"})
		default:
			m.addArgument(token, args[0])
			args = args[1:]
		}
	}
	m.add(Part{Text: format[done:]})
	return m
}

func optionName(flag string) string {
	if flag == "-o" {
		return "output"
	}
	return strings.TrimLeft(flag, "-")
}

func (m *Message) addArgument(verb string, arg any) {
	if err, ok := arg.(error); ok {
		if verb == "%w" {
			m.wrapped = append(m.wrapped, err)
		}
		for _, part := range Parts(err) {
			m.add(part)
		}
		return
	}
	part := Part{Text: fmt.Sprintf(verb, arg)}
	switch arg := arg.(type) {
	case Option:
		part.Option = string(arg)
	case Layer:
		part.Layer = string(arg)
	case Row:
		part.Row = int(arg)
	case Field:
		part.Field = string(arg)
	case CommandLine:
		part.CommandLine = true
	}
	m.add(part)
}

func (m *Message) add(part Part) {
	if part.Row > 0 && part.Layer == "" {
		for _, earlier := range m.parts {
			if earlier.Layer != "" {
				part.Layer = earlier.Layer
			}
		}
	}
	switch last := len(m.parts) - 1; {
	case part.Text == "":
	case last >= 0 && part.plain() && m.parts[last].plain():
		m.parts[last].Text += part.Text
	default:
		m.parts = append(m.parts, part)
	}
}

func (p Part) plain() bool { return p == Part{Text: p.Text} }

// Parts splits any error's text. What no Message accounts for is plain.
func Parts(err error) []Part {
	text := err.Error()
	m, found := errors.AsType[*Message](err)
	if !found {
		return []Part{{Text: text}}
	}
	before, after, found := strings.Cut(text, m.Error())
	if !found {
		return []Part{{Text: text}}
	}
	whole := &Message{}
	whole.add(Part{Text: before})
	for _, part := range m.parts {
		whole.add(part)
	}
	whole.add(Part{Text: after})
	return whole.parts
}

// Subject returns the first option, layer, row and field that an error names. Its Text is empty.
func Subject(err error) (subject Part) {
	for _, part := range Parts(err) {
		switch {
		case part.Option != "" && subject.Option == "":
			subject.Option = part.Option
		case part.Row > 0 && subject.Row == 0:
			subject.Layer, subject.Row = part.Layer, part.Row
		case part.Layer != "" && subject.Layer == "":
			subject.Layer = part.Layer
		case part.Field != "" && subject.Field == "":
			subject.Field = part.Field
		}
	}
	return subject
}

// Warnings collects the warnings of a run.
type Warnings []error

// Add adds a warning, formatted as by Errorf.
func (w *Warnings) Add(format string, args ...any) { *w = append(*w, Errorf(format, args...)) }

// Texts words the warnings for the command line. It is never nil.
func (w Warnings) Texts() []string {
	texts := make([]string, len(w))
	for i, warning := range w {
		texts[i] = warning.Error()
	}
	return texts
}
