//go:build !amd64

package bound

func stepAVX2(*clients, float32) { panic("no AVX2") }
