package shapefile

import (
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
)

// systemLanguage is the language byte for "this computer's code page". Most writers put
// it there whatever the text is.
const systemLanguage = 0x57

// chooseCharset goes by the user's word, the .cpg, the language byte and the text, in
// that order. Where the text belies a label, it warns.
func chooseCharset(files *fileSet, given string, builder *geo.Builder) (*charset.Charset, error) {
	if given != "" {
		c, err := charset.Lookup(given)
		if err == nil && c.Wide() {
			err = fmt.Errorf("a .dbf file cannot be in %s; give another --encoding, or none", c.Name())
		}
		return c, err
	}
	var labelled *charset.Charset
	if files.has(".cpg") {
		name, err := files.text(".cpg")
		if err != nil {
			return nil, err
		}
		if c, err := charset.Lookup(name); err == nil && !c.Wide() { // else "System" or the like
			labelled = c
		}
	}
	table, err := openDBF(files)
	if err != nil {
		return nil, err
	}
	sample, err := sampleText(table, files)
	if err != nil {
		return nil, err
	}
	byLanguage := charset.ForLanguageByte(table.language)
	isUTF8 := utf8.Valid(sample.uncut) && (labelled == charset.UTF8 || !charset.IsASCII(sample.uncut))
	switch {
	case labelled == charset.UTF8 && isUTF8:
		return labelled, nil
	case labelled != nil && labelled != charset.UTF8:
		if isUTF8 {
			builder.Warn("the .cpg file says %s but the text looks like UTF-8; if it is garbled, give --encoding UTF-8", labelled.Name())
		}
		return labelled, nil
	case isUTF8 && (byLanguage == nil || table.language == systemLanguage):
		return charset.UTF8, nil
	}
	guessed, warning := charset.Guess(sample.whole)
	switch {
	case byLanguage == nil && warning != "":
		builder.Warn("%s", warning)
	case byLanguage == nil:
	case isUTF8 || warning != "" && table.language == systemLanguage && guessed != byLanguage:
		builder.Warn("the .dbf file says %s but the text looks like %s; if it is garbled, give --encoding", byLanguage.Name(), guessed.Name())
		fallthrough
	default:
		return byLanguage, nil
	}
	return guessed, nil
}

// A textSample is a table's first names and values that are not ASCII.
type textSample struct {
	whole []byte
	uncut []byte // without the UTF-8 characters that a field's width may have cut in two
}

func (s *textSample) add(text []byte, full bool) {
	if charset.IsASCII(text) {
		return
	}
	s.whole = append(append(s.whole, text...), '\n')
	if full {
		text = charset.TrimCutRune(text)
	}
	s.uncut = append(append(s.uncut, text...), '\n')
}

func sampleText(table *dbf, files *fileSet) (s textSample, err error) {
	const enough, longestName = 32 << 10, 10
	memos, err := openMemos(files, table)
	if err != nil {
		return s, err
	}
	for _, f := range table.fields {
		s.add(f.name, len(f.name) >= longestName)
	}
	for len(s.whole) < enough {
		if err := table.next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return s, err
		}
		for i := range table.fields {
			f := &table.fields[i]
			if cell := table.cell(f); f.kind == 'C' || f.kind == 'V' {
				text := trimText(cell)
				s.add(text, len(text) == f.width)
			} else if f.kind == 'M' && memos != nil {
				text, _ := memos.read(memoBlock(cell)) // a fault is reported later, with its row
				s.add(text[:min(len(text), enough)], len(text) > enough)
			}
		}
	}
	return s, nil
}
