package numeral

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/currency"
)

// An Amount is text without its currency and its sign.
type Amount struct {
	Digits   []byte // with their marks; not yet known to be a number
	Currency []byte
	Negative bool
	Lettered bool // the currency has no symbol, so "R 12" or "TOP10" may be a name instead
}

// currencyWords has the usual short forms that are not ISO 4217 codes, in lower case.
var currencyWords = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq("r kr dkr nkr skr zł zl kč ft lei лв руб р грн fr sfr rs rp rm ksh tsh ush tl s/ bs gs " +
		"rmb cfa fcfa dh din kn eur euro euros usd gbp chf 円 元 원 đ บาท") {
		words[word] = true
	}
	return words
}()

var zero = []byte("0")

// MayBeAmount quickly rules out trimmed text that is a plain number, or too long.
func MayBeAmount(text []byte) bool {
	const longest = 40
	if len(text) < 2 || len(text) > longest {
		return false
	}
	return (!isDigit(text[len(text)-1]) || !isDigit(text[0]) && (text[0] != '-' || !isDigit(text[1]))) && !IsWord(text)
}

// IsWord quickly recognises most text that is no number or amount, by a start of
// four letters that begins no name of a currency.
func IsWord(text []byte) bool {
	var start [4]byte
	if len(text) < len(start) {
		return false
	}
	for i := range start {
		if start[i] = text[i] | 0x20; start[i] < 'a' || start[i] > 'z' { // the bit makes a letter small
			return false
		}
	}
	return string(start[:]) != "euro" && string(start[:]) != "fcfa"
}

// CutCurrency reads money: R$ 1.200,50, -$5, 12 EUR, Fr. 20.–, and as accountants
// write them, ($5) for -5 and $- for 0. It reports false if text names no currency.
func CutCurrency(text []byte) (Amount, bool) {
	text = bytes.TrimSpace(text)
	if !MayBeAmount(text) {
		return Amount{}, false
	}
	var a Amount
	bracketed := text[0] == '('
	text = a.cutSign(text)
	if end := bytes.IndexFunc(text, beginsNumber); end > 0 {
		a.Currency, text = text[:end], text[end:]
		if end > 1 && a.Currency[end-1] == '.' && !hasLetter(a.Currency) { // $.50
			a.Currency, text = a.Currency[:end-1], append([]byte("."), text...)
		}
	} else {
		after := bytes.TrimRightFunc(text, func(r rune) bool { return !endsNumber(r) })
		a.Currency, text = text[len(after):], after
	}
	a.Currency = bytes.TrimSuffix(bytes.TrimSpace(a.Currency), []byte("."))
	if !a.knownCurrency() {
		return Amount{}, false
	}
	text = bytes.TrimSpace(text)
	if len(bytes.TrimFunc(text, isDash)) == 0 && (len(text) > 0 || a.Negative && !bracketed) {
		a.Digits, a.Negative = zero, false
		return a, true
	}
	if a.Lettered && len(text) > 0 && text[0] == '-' && len(a.Currency) == 1 {
		return Amount{}, false
	}
	a.Digits = cutNoCents(a.cutSign(text))
	return a, len(a.Digits) > 0
}

// cutSign takes off one minus, or the brackets that stand for it.
func (a *Amount) cutSign(text []byte) []byte {
	r, size := utf8.DecodeRune(text)
	switch {
	case a.Negative:
		return text
	case isDash(r):
		text = text[size:]
	case r == '(' && text[len(text)-1] == ')':
		text = text[1 : len(text)-1]
	default:
		return text
	}
	a.Negative = true
	return bytes.TrimSpace(text)
}

// cutNoCents makes 20,00 of 20,-, which still shows its decimal mark.
func cutNoCents(digits []byte) []byte {
	whole := bytes.TrimRightFunc(digits, isDash)
	if len(whole) < len(digits) && (bytes.HasSuffix(whole, []byte(",")) || bytes.HasSuffix(whole, []byte("."))) {
		return append(whole[:len(whole):len(whole)], "00"...)
	}
	return digits
}

func (a *Amount) knownCurrency() bool {
	const longest, mostLetters = 9, 3 // บาท; COL$
	if len(a.Currency) == 0 || len(a.Currency) > longest {
		return false
	}
	symbol := bytes.TrimFunc(a.Currency, func(r rune) bool { return 'A' <= r && r <= 'Z' || r == ' ' })
	if r, size := utf8.DecodeRune(symbol); size == len(symbol) && unicode.Is(unicode.Sc, r) {
		return len(a.Currency)-size <= mostLetters+1
	}
	a.Lettered = true
	if len(symbol) == 0 && len(a.Currency) == 3 {
		if _, err := currency.ParseISO(string(a.Currency)); err == nil {
			return true
		}
	}
	var buffer [2 * longest]byte
	lower := buffer[:0]
	for _, r := range string(a.Currency) {
		lower = utf8.AppendRune(lower, unicode.ToLower(r))
	}
	return currencyWords[string(lower)]
}

func beginsNumber(r rune) bool { return '0' <= r && r <= '9' || r == '(' || isDash(r) }

func endsNumber(r rune) bool { return '0' <= r && r <= '9' || r == ')' || isDash(r) }

func isDash(r rune) bool { return r == '-' || r == '−' || r == '–' || r == '—' }

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func hasLetter(text []byte) bool { return bytes.ContainsFunc(text, unicode.IsLetter) }
