package kmeans

import (
	"context"
	"errors"
)

// covering reports whether something comes before the cost.
func (s *selection) covering() bool { return s.Objective != "" }

// solveCover is solve for the covering objectives.
func (s *selection) solveCover(context.Context, float64, float64) (*Result, error) {
	return nil, errors.New("the objective is not supported")
}
