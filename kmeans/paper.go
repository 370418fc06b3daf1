package kmeans

import (
	"context"
	"errors"

	"github.com/geokm/geokm/kmeans/internal/model"
)

func solvePaper(context.Context, *model.Instance, Options, func(fraction, cost float64)) ([]int32, error) {
	return nil, errors.New("the paper method is not built yet")
}
