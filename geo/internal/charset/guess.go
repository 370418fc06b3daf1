package charset

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A language is one way to read unmarked text.
type language struct {
	page     int
	frequent string // its commonest letters beyond ASCII, in lower case
	// For two-byte encodings, the lead bytes of the everyday characters.
	firstLead, lastLead byte
}

const (
	westernLetters = "àáâãäåæçèéêëíîïñòóôõöøúûüßœ"
	russianLetters = "оеаинтсрвлкмдпуяйг"
)

// languages is in order of preference: a later one must fit strictly better.
var languages = []language{
	{page: 1252, frequent: westernLetters},
	{page: 1252, frequent: "àèéìòù"},
	{page: 1252, frequent: "áðéíóúýþæö"},
	{page: 1252, frequent: "äöõüšžå"},
	{page: 1250, frequent: "áäčďéěíľňóôřšťúůýž"},
	{page: 1250, frequent: "ąćęłńóśźż"},
	{page: 1250, frequent: "čćđšž"},
	{page: 1250, frequent: "ăâîşţ"},
	{page: 1254, frequent: "çğıöşüâi"},
	{page: 1257, frequent: "ąčęėįšųūžāēīģķļņ"},
	{page: 10000, frequent: "àáâãäåçèéêíñóôöøúüß"},
	{page: 850, frequent: "àáâãäåçèéêíñóôöøúüß"},
	{page: 1251, frequent: russianLetters + "і"},
	{page: 1253, frequent: "αοιετσνηυρπκμλςάέίόή"},
	{page: 1255, frequent: "יוהלארתבמשנםעדח"},
	{page: 1256, frequent: "اليمونربتةدعسهق"},
	{page: 866, frequent: russianLetters},
	{page: 20866, frequent: russianLetters},
	{page: 874, frequent: "านรอกเงมยลวดทสตะบคหพีัิุ่้"},
	{page: 932, firstLead: 0x81, lastLead: 0x98},
	{page: 949, firstLead: 0xb0, lastLead: 0xc8},
	{page: 936, firstLead: 0xb0, lastLead: 0xd7},
	{page: 950, firstLead: 0xa4, lastLead: 0xc6},
}

// Guess returns the encoding in which sample reads best. Text that is valid UTF-8 is
// taken for it, as other text almost never is by chance. For any other answer, warning
// says that it is a guess and shows a word to check it by.
func Guess(sample []byte) (c *Charset, warning string) {
	if utf8.Valid(sample) {
		return UTF8, ""
	}
	var best language
	var bestText []rune
	var bestScore int
	for i, l := range languages {
		text := []rune(string(codePages[l.page].Append(nil, sample)))
		if score := l.score(text); i == 0 || score > bestScore {
			best, bestText, bestScore = l, text, score
		}
	}
	c = codePages[best.page]
	return c, fmt.Sprintf("the text is not UTF-8 and its encoding is not stated, so it was read as %s; if %q looks wrong, give --encoding",
		c.name, firstForeignWord(bestText))
}

// Points that a byte earns for the character it spells.
const (
	likely      = 2
	possible    = 1
	misplaced   = -3
	meaningless = -8
)

func (l language) score(text []rune) int {
	at := func(i int) rune {
		if i < 0 || i >= len(text) {
			return ' '
		}
		return text[i]
	}
	total := 0
	for i, r := range text {
		switch {
		case r < utf8.RuneSelf:
		case r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Co):
			total += meaningless
		case l.firstLead != 0:
			total += l.scoreTwoBytes(at(i-1), r, at(i+1))
		case unicode.IsLetter(r) || unicode.IsMark(r):
			total += l.scoreLetter(at(i-2), at(i-1), r, at(i+1))
		default:
			total += scoreSymbol(at(i-1), r, at(i+1))
		}
	}
	return total
}

func (l language) scoreLetter(earlier, before, r, after rune) int {
	latin := unicode.Is(unicode.Latin, r)
	switch {
	case unicode.IsUpper(r) && unicode.IsLower(before),
		!latin && (asciiLetter(before) || asciiLetter(after)),
		latin && foreignLetter(before) && foreignLetter(earlier):
		return misplaced
	case !unicode.IsLetter(before) && !unicode.IsLetter(after) && !unicode.IsMark(r):
		return 0
	case strings.ContainsRune(l.frequent, unicode.ToLower(r)):
		return likely
	}
	return 0
}

func scoreSymbol(before, r, after rune) int {
	switch {
	case strings.ContainsRune("’–\u00a0", r):
		return likely
	case unicode.IsLetter(before) && unicode.IsLetter(after):
		return misplaced
	case strings.ContainsRune("€£°—“”„«»…²", r):
		return possible
	}
	return 0
}

func (l language) scoreTwoBytes(before, r, after rune) int {
	code, _ := codePages[l.page].encoding.NewEncoder().String(string(r))
	switch {
	case len(code) != 2:
		return 0
	case asciiLetter(before) || asciiLetter(after), code[1] < utf8.RuneSelf && before < utf8.RuneSelf && after < utf8.RuneSelf:
		return misplaced // more likely an accent and the letter after it
	case code[0] < l.firstLead || code[0] > l.lastLead:
		return 0
	case code[1] <= 0xa0 && (l.page == 936 || l.page == 949):
		return 0 // the rare characters that GBK and Windows added
	}
	return 2 * likely
}

func asciiLetter(r rune) bool   { return r < utf8.RuneSelf && unicode.IsLetter(r) }
func foreignLetter(r rune) bool { return r >= utf8.RuneSelf && unicode.IsLetter(r) }

func firstForeignWord(text []rune) string {
	const longest = 24
	words := strings.FieldsFuncSeq(string(text), func(r rune) bool { return r < utf8.RuneSelf && !asciiLetter(r) })
	for word := range words {
		if !IsASCII([]byte(word)) {
			letters := []rune(word)
			return string(letters[:min(len(letters), longest)])
		}
	}
	return ""
}
