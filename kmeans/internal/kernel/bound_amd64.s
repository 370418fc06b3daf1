#include "textflag.h"

// A Block is eight float32 costs and then its int32 start.
#define START 32
#define BLOCK 36

// func surplusAVX2(costs []float64, demand, multipliers *float64, sums *[8]float64)
TEXT ·surplusAVX2(SB), NOSPLIT, $0-48
	MOVQ costs_base+0(FP), SI
	MOVQ costs_len+8(FP), CX
	MOVQ demand+24(FP), R8
	MOVQ multipliers+32(FP), R9
	MOVQ sums+40(FP), DI
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	XORQ AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMULPD  (R8)(AX*8), Y0, Y0
	VMULPD  32(R8)(AX*8), Y1, Y1
	VSUBPD  (R9)(AX*8), Y0, Y0
	VSUBPD  32(R9)(AX*8), Y1, Y1
	VMINPD  Y6, Y0, Y0             // minus the excess
	VMINPD  Y6, Y1, Y1
	VSUBPD  Y0, Y4, Y4
	VSUBPD  Y1, Y5, Y5
	ADDQ $8, AX
	CMPQ AX, CX
	JB   loop
	VMOVUPD Y4, (DI)
	VMOVUPD Y5, 32(DI)
	VZEROUPPER
	RET

// func packAVX2(dst *Block, costs []float64, demand, caps *float64, start int) int
TEXT ·packAVX2(SB), NOSPLIT, $0-64
	MOVQ dst+0(FP), DI
	MOVQ costs_base+8(FP), SI
	MOVQ costs_len+16(FP), CX
	MOVQ demand+32(FP), R8
	MOVQ caps+40(FP), R9
	MOVQ start+48(FP), R10
	XORQ AX, AX
	XORQ DX, DX                    // blocks kept

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMULPD  (R8)(AX*8), Y0, Y0
	VMULPD  32(R8)(AX*8), Y1, Y1
	VCMPPD  $0x11, (R9)(AX*8), Y0, Y2   // cost < cap
	VCMPPD  $0x11, 32(R9)(AX*8), Y1, Y3
	VORPD   Y3, Y2, Y2
	VTESTPD Y2, Y2
	JZ      next
	VCVTPD2PSY Y0, X0
	VCVTPD2PSY Y1, X1
	VMOVUPS X0, (DI)
	VMOVUPS X1, 16(DI)
	LEAQ (R10)(AX*1), BX
	MOVL BX, START(DI)
	ADDQ $BLOCK, DI
	INCQ DX

next:
	ADDQ $8, AX
	CMPQ AX, CX
	JB   loop
	MOVQ DX, ret+56(FP)
	VZEROUPPER
	RET

// func offersAVX2(column []Block, multipliers *float32) float32
TEXT ·offersAVX2(SB), NOSPLIT, $0-36
	MOVQ column_base+0(FP), SI
	MOVQ column_len+8(FP), CX
	MOVQ multipliers+24(FP), R8
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	JMP  test

loop:
	MOVL    START(SI), AX
	VMOVUPS (R8)(AX*4), Y0
	VSUBPS  (SI), Y0, Y0
	VMAXPS  Y2, Y0, Y0
	VADDPS  Y0, Y1, Y1
	ADDQ $BLOCK, SI

test:
	DECQ CX
	JGE  loop
	VEXTRACTF128 $1, Y1, X0
	VADDPS   X0, X1, X1
	VMOVHLPS X1, X1, X0
	VADDPS   X0, X1, X1
	VMOVSHDUP X1, X0
	VADDSS   X0, X1, X1
	VMOVSS   X1, ret+32(FP)
	VZEROUPPER
	RET

// func coverAVX2(column []Block, multipliers, served *float32, share float32)
TEXT ·coverAVX2(SB), NOSPLIT, $0-44
	MOVQ column_base+0(FP), SI
	MOVQ column_len+8(FP), CX
	MOVQ multipliers+24(FP), R8
	MOVQ served+32(FP), DI
	VBROADCASTSS share+40(FP), Y1
	JMP  test

loop:
	MOVL    START(SI), AX
	VMOVUPS (R8)(AX*4), Y0
	VCMPPS  $0x1E, (SI), Y0, Y0    // multiplier > cost
	VANDPS  Y1, Y0, Y0
	VADDPS  (DI)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ $BLOCK, SI

test:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

// func widenAVX2(dst []float64, costs *float32, scale, most float64)
TEXT ·widenAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ costs+24(FP), SI
	VBROADCASTSD scale+32(FP), Y2
	VBROADCASTSD most+40(FP), Y3
	XORQ AX, AX

loop:
	VCVTPS2PD (SI)(AX*4), Y0
	VCVTPS2PD 16(SI)(AX*4), Y1
	VMULPD    Y2, Y0, Y0
	VMULPD    Y2, Y1, Y1
	VMINPD    Y3, Y0, Y0
	VMINPD    Y3, Y1, Y1
	VMOVUPD   Y0, (DI)(AX*8)
	VMOVUPD   Y1, 32(DI)(AX*8)
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET

// func addBidAVX2(sums []float64, distances *float64, bid *Bid)
TEXT ·addBidAVX2(SB), NOSPLIT, $0-40
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), CX
	MOVQ distances+24(FP), SI
	MOVQ bid+32(FP), BX
	VBROADCASTSD (BX), Y4          // demand
	VBROADCASTSD 8(BX), Y5         // offer
	VBROADCASTSD 16(BX), Y6        // limit
	MOVBQZX 24(BX), DX             // squared
	VXORPD Y7, Y7, Y7
	XORQ AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VCMPPD  $0x12, Y6, Y0, Y1      // distance <= limit
	TESTQ   DX, DX
	JZ      cost
	VMULPD  Y0, Y0, Y0

cost:
	VSUBPD  Y0, Y5, Y0
	VMAXPD  Y7, Y0, Y0
	VMULPD  Y4, Y0, Y0
	VANDPD  Y1, Y0, Y0
	VADDPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET
