package kernel

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func surplusAVX2(costs []float64, demand, multipliers *float64, sums *[8]float64)

//go:noescape
func packAVX2(dst *Block, costs []float64, demand, caps *float64, start int) int

//go:noescape
func offersAVX2(column []Block, multipliers *float32) float32

//go:noescape
func coverAVX2(column []Block, multipliers, served *float32, share float32)

//go:noescape
func costsAVX2(dst []float64, xs, ys, zs, x *float64, shape *Shape)

//go:noescape
func nearest2AVX2(first []Hit, second *Hit, xs, ys, zs *float64, centres []float64)

//go:noescape
func nearest3AVX2(first []Hit, second *Hit, xs, ys, zs *float64, centres []float64)

//go:noescape
func quantiseAVX2(dst []int32, costs *float64, scale, ceiling float64)

//go:noescape
func sumSquaresAVX2(hits []Hit, weights *float64, sums *[8]float64)

//go:noescape
func sumDistancesAVX2(hits []Hit, weights, pulls *float64, floor float64, sums *[8]float64)

//go:noescape
func accumulateAVX2(hits []Hit, pulls, terms, sums *float64)

//go:noescape
func serveAVX2(row []int32, gain, loss *int32, near, next int32)

//go:noescape
func moveAVX2(row []int32, gain, from, to *int32, oldNear, oldNext, near, next int32)

//go:noescape
func refitAVX2(row []int32, loss *int32, oldNext, next int32)

//go:noescape
func bestAVX2(gain []int32, loss *int32) int32

//go:noescape
func findAVX2(gain []int32, loss *int32, value int32) int

//go:noescape
func topTwoAVX2(first []int32, second, oldFirst, oldSecond *int32, columns []int32, changed *byte)

//go:noescape
func widenAVX2(dst []float64, costs *float32, scale, most float64)

//go:noescape
func addBidAVX2(sums []float64, distances *float64, bid *Bid)
