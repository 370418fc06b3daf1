package stray

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

const mostNamedRows = 10

// warning words strays of one cause, which come nearest first.
func (b *body) warning(layer string, strays []outlier, row func(int) int) error {
	distance := words.Length(strays[0].distance, "km")
	names := strings.NewReplacer("{x}", "longitude", "{y}", "latitude")
	cause := "a geocoder that matched a place of the same name elsewhere, or a mistyped coordinate"
	if b.planar {
		distance = words.Length(strays[0].distance, "")
		names = strings.NewReplacer("{x}", "x", "{y}", "y")
		cause = "a mistyped coordinate"
	}
	if slip := strays[0].slip; slip != nil {
		cause = names.Replace(slip.cause)
	}

	slices.SortFunc(strays, func(a, b outlier) int { return a.index - b.index })
	named := strays[:min(len(strays), mostNamedRows)]
	format, args := "%v: ", []any{message.Layer(layer)}
	for i, o := range named {
		if i > 0 && i == len(strays)-1 {
			format += " and "
		} else if i > 0 {
			format += ", "
		}
		format += "%v%s"
		place := ""
		if !b.planar && (i == 0 || o.slip == nil) {
			place = " (" + whereabouts(o.at) + ")"
		}
		args = append(args, message.Row(row(o.index)), place)
	}
	if more := len(strays) - len(named); more > 0 {
		format += fmt.Sprintf(" and %d more", more)
	}
	if len(strays) == 1 {
		format += " lies %s from the middle of the other rows and can distort the plan. The likely cause is %s; mend or remove it"
	} else {
		format += " lie %s or more from the middle of the other rows and can distort the plan. The likely cause is %s; mend or remove them"
	}
	return message.Errorf(format, append(args, distance, cause)...)
}
