package bound

//go:noescape
func stepAVX2(c *clients, rate float32)
