#include "textflag.h"

// Y7 masks the centre's number out of a hit.
#define MASK \
	VPCMPEQQ Y7, Y7, Y7; \
	VPSLLQ $16, Y7, Y7

// func sumSquaresAVX2(hits []Hit, weights *float64, sums *[8]float64)
TEXT ·sumSquaresAVX2(SB), NOSPLIT, $0-40
	MOVQ hits_base+0(FP), SI
	MOVQ hits_len+8(FP), CX
	MOVQ weights+24(FP), R8
	MOVQ sums+32(FP), DI
	MASK
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	XORQ AX, AX

loop:
	VANDPD (SI)(AX*8), Y7, Y0
	VANDPD 32(SI)(AX*8), Y7, Y1
	VMULPD (R8)(AX*8), Y0, Y0
	VMULPD 32(R8)(AX*8), Y1, Y1
	VADDPD Y0, Y4, Y4
	VADDPD Y1, Y5, Y5
	ADDQ $8, AX
	CMPQ AX, CX
	JB   loop
	VMOVUPD Y4, (DI)
	VMOVUPD Y5, 32(DI)
	VZEROUPPER
	RET

// func sumDistancesAVX2(hits []Hit, weights, pulls *float64, floor float64, sums *[8]float64)
TEXT ·sumDistancesAVX2(SB), NOSPLIT, $0-56
	MOVQ hits_base+0(FP), SI
	MOVQ hits_len+8(FP), CX
	MOVQ weights+24(FP), R8
	MOVQ pulls+32(FP), R9
	VBROADCASTSD floor+40(FP), Y6
	MOVQ sums+48(FP), DI
	MASK
	VXORPD Y4, Y4, Y4
	XORQ AX, AX

loop:
	VANDPD  (SI)(AX*8), Y7, Y0
	VSQRTPD Y0, Y0             // distance
	VMOVUPD (R8)(AX*8), Y1     // weight
	VMULPD  Y0, Y1, Y2
	VADDPD  Y2, Y4, Y4
	VMAXPD  Y6, Y0, Y0
	VDIVPD  Y0, Y1, Y1
	VMOVUPD Y1, (R9)(AX*8)
	ADDQ $4, AX
	CMPQ AX, CX
	JB   loop
	VMOVUPD Y4, (DI)
	VZEROUPPER
	RET

// func accumulateAVX2(hits []Hit, pulls, terms, sums *float64)
TEXT ·accumulateAVX2(SB), NOSPLIT, $0-48
	MOVQ hits_base+0(FP), SI
	MOVQ hits_len+8(FP), CX
	MOVQ pulls+24(FP), R8
	MOVQ terms+32(FP), R9
	MOVQ sums+40(FP), DI
	XORQ AX, AX

loop:
	MOVWLZX (SI)(AX*8), BX     // the centre
	SHLQ $5, BX
	VBROADCASTSD (R8)(AX*8), Y0
	VMULPD  (R9), Y0, Y0
	VADDPD  (DI)(BX*1), Y0, Y0
	VMOVUPD Y0, (DI)(BX*1)
	ADDQ $32, R9
	INCQ AX
	CMPQ AX, CX
	JB   loop
	VZEROUPPER
	RET
