// Package space stores points in d dimensions and answers the geometric
// questions of the solver: order, nearest centres and merging.
package space

import "math"

// Set holds points axis by axis, the layout that vector loops want.
type Set [][]float64

// NewSet returns n points at the origin.
func NewSet(dim, n int) Set {
	s := make(Set, dim)
	for a := range s {
		s[a] = make([]float64, n)
	}
	return s
}

// FromRows copies coordinates that are stored point after point.
func FromRows(dim int, rows []float64) Set {
	s := NewSet(dim, len(rows)/dim)
	for a, axis := range s {
		for i := range axis {
			axis[i] = rows[i*dim+a]
		}
	}
	return s
}

// Len is the number of points.
func (s Set) Len() int { return len(s[0]) }

// Append adds the coordinates of point i to rows.
func (s Set) Append(rows []float64, i int) []float64 {
	for _, axis := range s {
		rows = append(rows, axis[i])
	}
	return rows
}

// Rows appends the chosen points to rows, point after point.
func (s Set) Rows(rows []float64, chosen []int32) []float64 {
	for _, i := range chosen {
		rows = s.Append(rows, int(i))
	}
	return rows
}

// Square is the squared distance from point i to x.
func (s Set) Square(i int, x []float64) float64 {
	sum := 0.0
	for a, axis := range s {
		d := axis[i] - x[a]
		sum += d * d
	}
	return sum
}

// Pick returns the chosen points, reusing the memory of into, which may be nil.
func (s Set) Pick(into Set, chosen []int32) Set {
	into = Resize(into, len(s))
	for a, axis := range s {
		into[a] = Gather(into[a], axis, chosen)
	}
	return into
}

// Square is the squared distance between two points.
func Square(x, y []float64) float64 {
	sum := 0.0
	for a := range x {
		d := x[a] - y[a]
		sum += d * d
	}
	return sum
}

// Gather returns the chosen values, reusing the memory of into.
func Gather[T any](into, values []T, chosen []int32) []T {
	into = Resize(into, len(chosen))
	for n, i := range chosen {
		into[n] = values[i]
	}
	return into
}

// Resize returns a slice of length n with arbitrary contents, in the memory of
// s if that is large enough.
func Resize[S ~[]T, T any](s S, n int) S {
	switch {
	case n <= cap(s):
		return s[:n]
	case cap(s) == 0:
		return make(S, n)
	}
	return make(S, n, n+n/4)
}

// Count returns 0, 1, ... n-1, reusing the memory of into.
func Count(into []int32, n int) []int32 {
	into = Resize(into, n)
	for i := range into {
		into[i] = int32(i)
	}
	return into
}

// Invert returns the inverse of a permutation.
func Invert(permutation []int32) []int32 {
	inverse := make([]int32, len(permutation))
	for from, to := range permutation {
		inverse[to] = int32(from)
	}
	return inverse
}

// Norm is the distance from the origin to x.
func Norm(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v * v
	}
	return math.Sqrt(sum)
}

// Rescale moves x along its ray to the given norm. A norm of 0 leaves it.
func Rescale(x []float64, norm float64) {
	if norm == 0 {
		return
	}
	if now := Norm(x); now > 0 {
		for a := range x {
			x[a] *= norm / now
		}
	} else {
		x[0] = norm
	}
}
