package free

import (
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Move takes a centre one step towards the best place for a cloud, stride times as far as the plain step.
func Move(metric model.Metric, cloud space.Cloud, centre []float64, stride float64) {
	in := &Instance{Metric: metric, Clients: &space.Tree{Points: cloud.Points}, Demand: cloud.Weights}
	m := NewMover(in)
	m.move(centre, space.Count(nil, cloud.Len()), stride, stride == 1)
}
