package numeral

// exactDigits is how many decimal digits a float64 always holds exactly.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Simple reads the commonest kind of number faster than strconv, to the same
// bits: a minus sign or none, up to 15 digits, and perhaps a point between two.
// Both the digits and the power of ten are exact, so their quotient is rounded once.
func Simple(text []byte) (x float64, ok bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	if len(text) == 0 || len(text) > exactDigits+1 {
		return 0, false
	}
	digits, decimals := int64(0), 0
	for i, c := range text {
		switch {
		case c-'0' <= 9:
			digits = 10*digits + int64(c-'0')
		case c == '.' && decimals == 0 && i > 0 && i+1 < len(text):
			decimals = len(text) - 1 - i
		default:
			return 0, false
		}
	}
	if x = float64(digits) / powersOfTen[decimals]; negative {
		x = -x
	}
	return x, decimals > 0 || len(text) <= exactDigits
}
