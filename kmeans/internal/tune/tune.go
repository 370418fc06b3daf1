package tune

import (
	"os"
	"strconv"
)

func F(name string, v float64) float64 {
	if s := os.Getenv(name); s != "" {
		v, _ = strconv.ParseFloat(s, 64)
	}
	return v
}
func I(name string, v int) int { return int(F(name, float64(v))) }
