package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A format is the little of a number format that says what a number is: a date, a
// time, or a code padded with zeros. Rounding and decoration are never applied.
type format struct {
	date, clock bool
	padding     string // such as 00000-0000
}

func (b *Book) readFormats(part string) error {
	codes := map[int]string{}
	var ids []int
	err := b.walk(part, func(p *parser, e element) {
		list, depth := e.Name.Local, p.depth
		if list != "numFmts" && list != "cellXfs" {
			return
		}
		for e, ok := p.within(depth); ok; e, ok = p.within(depth) {
			id, _ := strconv.Atoi(e.attribute("numFmtId"))
			switch e.Name.Local {
			case "numFmt":
				codes[id] = e.attribute("formatCode")
			case "xf":
				ids = append(ids, id)
			}
		}
	})
	known := map[int]format{}
	for _, id := range ids {
		if _, ok := known[id]; !ok {
			known[id] = formatOf(id, codes[id])
		}
		b.formats = append(b.formats, known[id])
	}
	return err
}

var (
	elapsed     = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	literalText = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[-+]`)
	subsecond   = regexp.MustCompile(`s[.,]0+`)
	zeroPadding = regexp.MustCompile(`^0{2,30}(\\?[- ]0{1,30}){0,9}$`)
)

// formatOf reads a custom code or, without one, a built-in id.
func formatOf(id int, code string) format {
	bare := elapsed.ReplaceAllString(strings.ToLower(code), "h")
	bare = literalText.ReplaceAllString(bare, "")
	bare = subsecond.ReplaceAllString(bare, "s")
	switch {
	case zeroPadding.MatchString(code):
		return format{padding: strings.ReplaceAll(code, `\`, "")}
	case strings.ContainsAny(bare, "0#?"): // whatever letters follow, as in: 0 USD
		return format{}
	case code != "":
		return format{date: strings.ContainsAny(bare, "yd") || strings.Contains(bare, "mmm"), clock: strings.ContainsAny(bare, "hs")}
	}
	return format{
		date:  14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58,
		clock: 18 <= id && id <= 21 || 45 <= id && id <= 47,
	}
}

// text returns x as a date, a time or a padded code, if it is one.
func (f format) text(x float64, from1904 bool) (string, bool) {
	const lastDay = 2958466 // the end of the year 9999
	const secondsADay = 24 * 60 * 60
	switch {
	case x < 0:
		return "", false
	case f.padding != "":
		return pad(x, f.padding)
	case x >= lastDay || !f.date && !f.clock:
		return "", false
	}
	seconds := int64(math.Round(x * secondsADay))
	if !f.date {
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60), true
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if x < 60 { // Excel counts a 29 February 1900
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.Unix(epoch.Unix()+seconds, 0).UTC()
	return strings.TrimSuffix(moment.Format("2006-01-02T15:04:05"), "T00:00:00"), true
}

// pad writes a whole number into the zeros of a pattern, from the right.
func pad(x float64, pattern string) (string, bool) {
	if x != math.Trunc(x) || x >= 1<<53 {
		return "", false
	}
	digits := strconv.FormatInt(int64(x), 10)
	text := []byte(pattern)
	for i := len(text) - 1; i >= 0 && digits != ""; i-- {
		if text[i] == '0' {
			text[i] = digits[len(digits)-1]
			digits = digits[:len(digits)-1]
		}
	}
	return digits + string(text), true
}
