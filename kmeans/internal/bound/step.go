package bound

import "github.com/geokm/geokm/kmeans/internal/kernel"

// A multiplier's steps grow while it keeps its direction and shrink when it turns,
// as in Rprop. It then travels far where it must, and comes to rest on a kink.
const (
	gainGrowth = 1.5
	gainShrink = 0.5
	mostGain   = 3
	leastGain  = 0.02
)

// clients is the ascent's state for each client, in whole kernel.Lanes.
type clients struct {
	multipliers, caps, scales []float32
	served                    []float32 // the fractions of the columns that the client gains from
	lacks                     []float32 // 1 less that, at the last step: the subgradient
	gains                     []float32 // its step, as a multiple of the usual one
}

// gainRule is the constants above, for the assembly.
var gainRule = [...]float32{1, gainGrowth, gainShrink, mostGain, leastGain} //nolint:unused // the assembly reads it

// step moves the multipliers along the subgradient, and clears served.
func (c *clients) step(rate float32) {
	if kernel.Vector {
		stepAVX2(c, rate)
		return
	}
	for i, served := range c.served {
		lack := 1 - served
		gain := min(c.gains[i]*gainGrowth, mostGain)
		if lack*c.lacks[i] < 0 {
			gain = max(c.gains[i]*gainShrink, leastGain)
		}
		move := float32(float32(float32(gain*rate)*c.scales[i]) * lack)
		c.multipliers[i] = max(0, min(c.multipliers[i]+move, c.caps[i]))
		c.served[i], c.lacks[i], c.gains[i] = 0, lack, gain
	}
}
