#include "go_asm.h"
#include "textflag.h"

// func stepAVX2(c *clients, rate float32)
TEXT ·stepAVX2(SB), NOSPLIT, $0-12
	MOVQ c+0(FP), AX
	MOVQ clients_multipliers(AX), SI
	MOVQ clients_multipliers+8(AX), CX
	MOVQ clients_caps(AX), DI
	MOVQ clients_scales(AX), R8
	MOVQ clients_served(AX), R9
	MOVQ clients_lacks(AX), R10
	MOVQ clients_gains(AX), R11
	VBROADCASTSS rate+8(FP), Y8
	VBROADCASTSS ·gainRule+0(SB), Y9   // 1
	VBROADCASTSS ·gainRule+4(SB), Y10  // growth
	VBROADCASTSS ·gainRule+8(SB), Y11  // shrink
	VBROADCASTSS ·gainRule+12(SB), Y12 // most
	VBROADCASTSS ·gainRule+16(SB), Y13 // least
	VXORPS Y14, Y14, Y14
	XORQ AX, AX

loop:
	VSUBPS    (R9)(AX*4), Y9, Y0       // the lack
	VMULPS    (R10)(AX*4), Y0, Y1
	VCMPPS    $0x11, Y14, Y1, Y1       // it turned
	VMULPS    (R11)(AX*4), Y10, Y2
	VMULPS    (R11)(AX*4), Y11, Y3
	VMINPS    Y12, Y2, Y2
	VMAXPS    Y13, Y3, Y3
	VBLENDVPS Y1, Y3, Y2, Y2           // the gain
	VMULPS    Y8, Y2, Y3
	VMULPS    (R8)(AX*4), Y3, Y3
	VMULPS    Y0, Y3, Y3
	VADDPS    (SI)(AX*4), Y3, Y3
	VMINPS    (DI)(AX*4), Y3, Y3
	VMAXPS    Y14, Y3, Y3
	VMOVUPS   Y3, (SI)(AX*4)
	VMOVUPS   Y14, (R9)(AX*4)
	VMOVUPS   Y0, (R10)(AX*4)
	VMOVUPS   Y2, (R11)(AX*4)
	ADDQ $8, AX
	CMPQ AX, CX
	JB   loop
	VZEROUPPER
	RET
