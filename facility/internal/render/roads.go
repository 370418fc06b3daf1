package render

import "github.com/paulmach/orb"

// Roads take about 300 kB of the page, and routes about twice that.
const (
	MostRoadVertices  = 40_000
	MostRoutedPoints  = 20_000
	mostRouteVertices = 4 * MostRoutedPoints
)

// roadStep is how many steps of the view's grid make one of a road's: a metre in 250 km.
const roadStep = 256

// roads returns as many roads as fit, each as its rank and then its steps.
func (v *view) roads(roads []Road) (list [][]int) {
	vertices := 0
	for _, road := range roads {
		if vertices += len(road.Line); vertices > MostRoadVertices {
			break
		}
		list = append(list, append([]int{road.Rank}, toSteps(v.roadLine(road.Line))...))
	}
	return list
}

// routes returns each route as its site and then its steps, with ever longer steps until they fit.
func (v *view) routes(routes []Route) (list [][]int) {
	lines := make([][]int, len(routes))
	for i, route := range routes {
		lines[i] = v.roadLine(route.Line)
	}
	for step := 16; countVertices(lines) > mostRouteVertices && step < gridSteps/roadStep; step *= 2 {
		for i, line := range lines {
			if end := len(line) - 2; end > 0 {
				lines[i] = append(thinned(line[:end], step), line[end:]...)
			}
		}
	}
	for i, line := range lines {
		if len(line) >= 4 {
			list = append(list, append([]int{routes[i].Site}, toSteps(line)...))
		}
	}
	return list
}

func (v *view) roadLine(line orb.LineString) (coords []int) {
	for _, at := range line {
		coords = v.onGrid(coords, at, at[0] < 0)
	}
	for k := range coords {
		coords[k] /= roadStep
	}
	return coords
}
