package words

// Trip is what the measures of a trip are called.
type Trip struct{ Noun, Mean, Largest string }

// TripIn speaks of times for a unit of time, and otherwise of distances.
func TripIn(unit string) Trip {
	if unit == "s" || unit == "min" || unit == "h" {
		return Trip{Noun: "time", Mean: "Mean time", Largest: "Longest time"}
	}
	return Trip{Noun: "distance", Mean: "Mean distance", Largest: "Largest distance"}
}
