package geo

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/numeral"
	"github.com/geokm/geokm/internal/message"
)

// A Fault is one row's unusable value.
type Fault struct {
	Index  int    // into Layer.Points
	Reason string // what is wrong, as in "is not a number"
}

// Explain returns the error for a fault in a field, naming the file, the row,
// the field and the value.
func (l *Layer) Explain(field int, f Fault) error {
	value := "the value"
	if raw := l.value(f.Index, field); raw != nil {
		value = jsonvalue.Brief(raw)
	}
	reason := errors.New(f.Reason)
	if f.Reason == ambiguous {
		reason = message.Errorf(ambiguous)
	}
	return message.Errorf("%v: %v: field %v: %s %w",
		message.Layer(l.Name), message.Row(l.Row(f.Index)), message.Field(l.fields[field].name), value, reason)
}

const ambiguous = "could have a decimal mark or a thousands mark (--decimal settles it)"

// Numbers returns a field as one finite number for each point. Text that is a
// number counts as one. Where the value is missing, null, not a number or
// ambiguous, the result is NaN and there is a fault; faults are in row order.
func (l *Layer) Numbers(field int) ([]float64, []Fault) {
	numbers := make([]float64, len(l.Points))
	mark := l.decimalMark(field)
	var faults []Fault
	var firstCurrency string
	for i := range numbers {
		x, currency, reason := number(l.value(i, field), mark)
		firstCurrency = cmp.Or(firstCurrency, currency)
		if reason == "" && currency != "" && currency != firstCurrency {
			reason = "is not in " + firstCurrency + ", as the amounts above it are"
		}
		numbers[i] = x
		if reason != "" {
			numbers[i] = math.NaN()
			faults = append(faults, Fault{i, reason})
		}
	}
	return numbers, faults
}

// withoutCurrency returns the text of a JSON string as a bare number, if it is an amount.
func withoutCurrency(value []byte) (text, currency string) {
	text = jsonvalue.Text(value)
	amount, ok := numeral.CutCurrency([]byte(text))
	switch {
	case !ok:
		return text, ""
	case amount.Negative:
		return "-" + string(amount.Digits), string(amount.Currency)
	}
	return string(amount.Digits), string(amount.Currency)
}

var pointOrThousands = regexp.MustCompile(`^\s*-?[1-9]\d{0,2}\.\d{3}\s*$`)

// decimalMark returns the mark that the user gave, or else the one that the
// field's text shows.
func (l *Layer) decimalMark(field int) numeral.Mark {
	if l.decimal != "" {
		return numeral.Given(l.decimal)
	}
	if l.fields[field].saw&sawText == 0 {
		return 0
	}
	var mark, withPoint numeral.Mark
	var anyPoint, integers, padded, money bool
	for i := range l.Points {
		value := l.value(i, field)
		if value == nil || value[0] != '"' || numeral.IsWord(value[1:]) {
			continue
		}
		text, currency := withoutCurrency(value)
		shown := numeral.Shown(text)
		mark |= shown
		if strings.Contains(text, ".") && strings.Trim(text, " +-.,0123456789") == "" {
			anyPoint = true
			withPoint |= shown
		}
		integers = integers || text != "" && strings.Trim(text, "0123456789") == ""
		if mark == 0 && pointOrThousands.MatchString(text) {
			padded = padded || strings.HasSuffix(text, "0")
			money = money || currency != ""
		}
	}
	// One mistyped "2,5" must not make thousands of every "1.234". And no program that
	// writes "950" writes "12.450" for 12.45, nor has money three decimals.
	if mark == numeral.Comma && anyPoint && withPoint == 0 || mark == 0 && (integers && padded || money) {
		return numeral.Comma | numeral.Point
	}
	return mark
}

func number(value []byte, mark numeral.Mark) (x float64, currency, reason string) {
	if value == nil {
		return 0, "", "is missing"
	}
	if x, ok := numeral.Simple(value); ok {
		return x, "", ""
	}
	var text string
	var err error
	switch value[0] {
	case 'n', 't', 'f', '[', '{', 'N':
		err = numeral.ErrSyntax
	case '"':
		text, currency = withoutCurrency(value)
		x, err = numeral.Parse(text, mark)
	default:
		x, err = strconv.ParseFloat(string(value), 64)
	}
	switch {
	case math.IsInf(x, 0):
		return 0, "", "is too large"
	case err == nil:
		return x, currency, ""
	case errors.Is(err, numeral.ErrAmbiguous):
		return 0, "", ambiguous
	}
	return 0, "", numeral.Fault(text)
}

// Texts returns a field as text for each point: a number as it was written,
// and null or a missing value as "".
func (l *Layer) Texts(field int) []string {
	texts := make([]string, len(l.Points))
	for i := range texts {
		texts[i] = jsonvalue.Text(l.value(i, field))
	}
	return texts
}

// Booleans returns a field as yes or no for each point. True, yes, y, t and 1,
// in any case, are yes. False, no, n, f, 0, null and nothing are no. Anything
// else is a fault.
func (l *Layer) Booleans(field int) ([]bool, []Fault) {
	answers := make([]bool, len(l.Points))
	var faults []Fault
	for i := range answers {
		text := strings.ToLower(strings.TrimSpace(jsonvalue.Text(l.value(i, field))))
		switch text {
		case "true", "yes", "y", "t", "1":
			answers[i] = true
		case "false", "no", "n", "f", "0", "", "nan":
		default:
			x, err := strconv.ParseFloat(text, 64)
			if answers[i] = x == 1; err != nil || x != 0 && x != 1 {
				faults = append(faults, Fault{i, "is neither yes (true, yes, 1) nor no (false, no, 0, empty)"})
			}
		}
	}
	return answers, faults
}
