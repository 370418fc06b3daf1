//go:build !amd64

package boxes

func siftAVX2(_, _ *list, _ *extent, _ bool, _ *[5][4]float64) int { panic("no AVX2") }

func tangentsAVX2(_ *list, _, _ *float64, _ *extent, _ bool, _ *[9][4]float64) { panic("no AVX2") }
