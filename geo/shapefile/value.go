package shapefile

import (
	"bytes"
	"encoding/base64"
	"math"
	"strconv"
	"time"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

const null = "null"

// appendValue appends a field of the present row as JSON.
func (a *attributes) appendValue(dst []byte, f *dbfField) ([]byte, error) {
	cell := a.table.cell(f)
	if len(cell) == 0 {
		return append(dst, null...), nil
	}
	switch {
	case f.kind == 'N' || f.kind == 'F':
		if number, ok := appendDecimal(dst, trimText(cell)); ok {
			return number, nil
		}
	case f.kind == 'L':
		return append(dst, logical(trimText(cell))...), nil
	case f.kind == 'D':
		if date, ok := appendDate(dst, trimText(cell)); ok {
			return date, nil
		}
	case (f.kind == 'I' || f.kind == '+') && len(cell) == 4:
		return appendInteger(dst, cell, a.table.level7()), nil
	case (f.kind == 'O' || f.kind == 'B') && len(cell) == 8:
		return jsonvalue.AppendNumber(dst, double(cell, a.table.level7())), nil
	case f.kind == 'Y' && len(cell) == 8:
		const unit = 10000
		return jsonvalue.AppendNumber(dst, float64(int64(little.Uint64(cell)))/unit), nil
	case (f.kind == 'T' || f.kind == '@') && len(cell) == 8:
		return appendMoment(dst, cell, a.table.level7()), nil
	case f.kind == 'Q':
		return appendBinary(dst, cell), nil
	case f.inMemoFile():
		return a.appendMemo(dst, f.kind, memoBlock(cell))
	}
	return a.appendText(dst, trimText(cell)), nil
}

func (a *attributes) appendMemo(dst []byte, kind byte, block uint32) ([]byte, error) {
	if block == 0 || a.memos == nil {
		a.missingMemos = a.missingMemos || block != 0
		return append(dst, null...), nil
	}
	memo, err := a.memos.read(block)
	if kind == 'M' {
		return a.appendText(dst, memo), err
	}
	return appendBinary(dst, memo), err
}

func appendBinary(dst, data []byte) []byte {
	return append(base64.StdEncoding.AppendEncode(append(dst, '"'), data), '"')
}

// appendDecimal keeps every digit that counts, as an id may have more than a float64 holds.
func appendDecimal(dst, text []byte) ([]byte, bool) {
	if len(bytes.Trim(text, "*.,-")) == 0 { // stars mark a null or an overflow
		return append(dst, null...), true
	}
	digits, negative := bytes.CutPrefix(text, []byte("-"))
	whole, fraction := digits, []byte(nil)
	if mark := bytes.IndexAny(digits, ".,"); mark >= 0 {
		whole, fraction = digits[:mark], digits[mark+1:]
	}
	if !allDigits(whole) || !allDigits(fraction) {
		x, err := strconv.ParseFloat(string(bytes.Replace(text, []byte(","), []byte("."), 1)), 64)
		return jsonvalue.AppendNumber(dst, x), err == nil
	}
	if negative {
		dst = append(dst, '-')
	}
	dst = appendOrZero(dst, bytes.TrimLeft(whole, "0"))
	if len(fraction) > 0 {
		dst = appendOrZero(append(dst, '.'), bytes.TrimRight(fraction, "0"))
	}
	return dst, true
}

func appendOrZero(dst, digits []byte) []byte {
	if len(digits) == 0 {
		return append(dst, '0')
	}
	return append(dst, digits...)
}

func allDigits(text []byte) bool { return len(bytes.TrimLeft(text, "0123456789")) == 0 }

func logical(text []byte) string {
	if len(text) > 0 {
		switch text[0] {
		case 'T', 't', 'Y', 'y', '1':
			return "true"
		case 'F', 'f', 'N', 'n', '0':
			return "false"
		}
	}
	return null
}

// appendDate turns YYYYMMDD into "YYYY-MM-DD".
func appendDate(dst, text []byte) ([]byte, bool) {
	if len(bytes.Trim(text, "0*")) == 0 {
		return append(dst, null...), true
	}
	if len(text) != 8 || !allDigits(text) {
		return dst, false
	}
	return append(dst, '"', text[0], text[1], text[2], text[3], '-', text[4], text[5], '-', text[6], text[7], '"'), true
}

// appendInteger reads FoxPro's little-endian form, or that of dBASE 7, which is big-endian
// with the sign bit flipped so that it sorts as bytes, and all zeros for null.
func appendInteger(dst, cell []byte, level7 bool) []byte {
	bits := little.Uint32(cell)
	if level7 {
		if bits == 0 {
			return append(dst, null...)
		}
		bits = big.Uint32(cell) ^ 1<<31
	}
	return strconv.AppendInt(dst, int64(int32(bits)), 10)
}

// double reads the same two forms. The null of dBASE 7 comes out as NaN.
func double(cell []byte, level7 bool) float64 {
	const sign = 1 << 63
	bits := big.Uint64(cell)
	switch {
	case !level7:
		bits = little.Uint64(cell)
	case bits&sign != 0:
		bits ^= sign
	default:
		bits = ^bits
	}
	return math.Float64frombits(bits)
}

// appendMoment reads a Julian day and milliseconds or, in dBASE 7, a count of milliseconds
// in which 1 January of the year 1 is day 1.
func appendMoment(dst, cell []byte, level7 bool) []byte {
	const day, unixJulianDay, unixDay, lastDay = 86400e3, 2440588, 719163, 3652059
	milliseconds := (float64(little.Uint32(cell))-unixJulianDay+unixDay)*day + float64(little.Uint32(cell[4:]))
	if level7 {
		milliseconds = math.Abs(math.Float64frombits(big.Uint64(cell)))
	}
	if milliseconds >= day && milliseconds < (lastDay+1)*day {
		return time.UnixMilli(int64(milliseconds)-unixDay*day).UTC().AppendFormat(dst, `"2006-01-02T15:04:05.999"`)
	}
	return append(dst, null...)
}
