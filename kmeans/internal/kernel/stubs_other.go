//go:build !amd64

package kernel

const hasAVX2 = false

// Vector is never set here, so these only satisfy the compiler.
const noAVX2 = "kernel: this processor has no AVX2"

func surplusAVX2(costs []float64, demand, multipliers *float64, sums *[8]float64) {
	panic(noAVX2)
}

func packAVX2(dst *Block, costs []float64, demand, caps *float64, start int) int {
	panic(noAVX2)
}

func offersAVX2(column []Block, multipliers *float32) float32 {
	panic(noAVX2)
}

func coverAVX2(column []Block, multipliers, served *float32, share float32) {
	panic(noAVX2)
}

func costsAVX2(dst []float64, xs, ys, zs, x *float64, shape *Shape) {
	panic(noAVX2)
}

func nearest2AVX2(first []Hit, second *Hit, xs, ys, zs *float64, centres []float64) {
	panic(noAVX2)
}

func nearest3AVX2(first []Hit, second *Hit, xs, ys, zs *float64, centres []float64) {
	panic(noAVX2)
}

func quantiseAVX2(dst []int32, costs *float64, scale, ceiling float64) {
	panic(noAVX2)
}

func sumSquaresAVX2(hits []Hit, weights *float64, sums *[8]float64) {
	panic(noAVX2)
}

func sumDistancesAVX2(hits []Hit, weights, pulls *float64, floor float64, sums *[8]float64) {
	panic(noAVX2)
}

func accumulateAVX2(hits []Hit, pulls, terms, sums *float64) {
	panic(noAVX2)
}

func serveAVX2(row []int32, gain, loss *int32, near, next int32) {
	panic(noAVX2)
}

func moveAVX2(row []int32, gain, from, to *int32, oldNear, oldNext, near, next int32) {
	panic(noAVX2)
}

func refitAVX2(row []int32, loss *int32, oldNext, next int32) {
	panic(noAVX2)
}

func bestAVX2(gain []int32, loss *int32) int32 {
	panic(noAVX2)
}

func findAVX2(gain []int32, loss *int32, value int32) int {
	panic(noAVX2)
}

func topTwoAVX2(first []int32, second, oldFirst, oldSecond *int32, columns []int32, changed *byte) {
	panic(noAVX2)
}

func widenAVX2(dst []float64, costs *float32, scale, most float64) {
	panic(noAVX2)
}

func addBidAVX2(sums []float64, distances *float64, bid *Bid) {
	panic(noAVX2)
}
