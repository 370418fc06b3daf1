package profile

import (
	"regexp"
	"strconv"
	"strings"
)

// Speeds outside this range, in km/h, are taken for mistakes.
const (
	Slowest = 0.1
	Fastest = 1000
)

// ParseSpeed reads a number of km/h, or one with a unit such as "30 mph", and returns km/h.
func ParseSpeed(text string) (speed float32, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	number := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz/ ")
	var factor float64
	switch strings.TrimSpace(text[len(number):]) {
	case "", "km/h", "kmh", "kph":
		factor = 1
	case "mph":
		factor = 1.609344
	case "knots":
		factor = 1.852
	}
	value, err := strconv.ParseFloat(number, 64)
	value *= factor
	return float32(value), err == nil && value >= Slowest && value <= Fastest
}

var zoneLimits = map[string]float32{
	"none": 140, "walk": 7, "living_street": 10, "urban": 50, "rural": 90, "trunk": 110, "motorway": 130,
}

// speedLimit reads a maxspeed tag. Of a list, it takes the lowest.
func speedLimit(value string) (limit float32, known bool) {
	if value == "" {
		return 0, false
	}
	for part := range strings.SplitSeq(value, ";") {
		part = strings.TrimSpace(part[strings.LastIndexByte(part, ':')+1:]) // as in RO:rural or DE:zone:30
		speed, ok := zoneLimits[part]
		if !ok {
			speed, ok = ParseSpeed(strings.TrimPrefix(part, "zone"))
		}
		if ok && (!known || speed < limit) {
			limit, known = speed, true
		}
	}
	return limit, known
}

var (
	clockDuration = regexp.MustCompile(`^(\d{1,3}):(\d\d?)(?::(\d\d?))?$`)
	isoDuration   = regexp.MustCompile(`^PT(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,5})S)?$`)
	bareMinutes   = regexp.MustCompile(`^()(\d{1,4})(?: ?min)?()$`)
)

// seconds reads a duration tag: minutes, h:mm, h:mm:ss or ISO 8601. It returns 0 for anything else.
func seconds(duration string) float32 {
	for _, form := range []*regexp.Regexp{clockDuration, isoDuration, bareMinutes} {
		if parts := form.FindStringSubmatch(strings.TrimSpace(duration)); parts != nil {
			total := 0
			for _, part := range parts[1:] {
				count, _ := strconv.Atoi(part) // 0 if absent
				total = 60*total + count
			}
			return float32(total)
		}
	}
	return 0
}
