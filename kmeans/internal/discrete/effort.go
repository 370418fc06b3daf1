package discrete

import "github.com/geokm/geokm/kmeans/internal/tune"

// Effort says how hard each step searches.
type Effort struct {
	RegionSize          int     // the most sites in a region
	Kicks               float64 // for each site of a region
	Clients, Candidates int     // the most for each site
	Near                bool
}

func (e Effort) Tries(regions int) int {
	if regions == 1 {
		return 2
	}
	return 1
}

var Default = Effort{RegionSize: tune.I("RS", 24), Kicks: tune.F("KICKS", 0.5), Clients: tune.I("CN", 32), Candidates: tune.I("CM", 32)}
