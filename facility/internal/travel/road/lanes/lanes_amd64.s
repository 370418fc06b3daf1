#include "textflag.h"

// A row is four vectors, at offsets 0, 32, 64 and 96.
#define DST DI
#define SRC SI
#define COST Y15
#define NONE Y14

#define EACH_VECTOR(STEP) STEP(0); STEP(32); STEP(64); STEP(96)

// SPREAD puts AX in every lane of Y.
#define SPREAD(X, Y) VMOVD AX, X; VPBROADCASTD X, Y

// FOLD leaves the least lane of Y0 in AX.
#define FOLD \
	VEXTRACTI128 $1, Y0, X1; \
	VPMINUD      X1, X0, X0; \
	VPSHUFD      $0x4e, X0, X1; \
	VPMINUD      X1, X0, X0; \
	VPSHUFD      $0xb1, X0, X1; \
	VPMINUD      X1, X0, X0; \
	VMOVD        X0, AX

// func Least(row *Row) uint32
TEXT ·Least(SB), NOSPLIT, $0-12
	CMPB    ·hasAVX2(SB), $0
	JEQ     plain
	MOVQ    row+0(FP), SRC
	VMOVDQU (SRC), Y0
	VMOVDQU 32(SRC), Y1
	VPMINUD 64(SRC), Y0, Y0
	VPMINUD 96(SRC), Y1, Y1
	VPMINUD Y1, Y0, Y0
	FOLD
	MOVL    AX, ret+8(FP)
	VZEROUPPER
	RET

plain:
	JMP ·least(SB)

#define LOWER(at) \
	VPADDD  at(SRC), COST, Y0; \
	VPMINUD at(DST), Y0, Y0; \
	VMOVDQU Y0, at(DST)

// func Run(rows []Row, steps []Step)
TEXT ·Run(SB), NOSPLIT, $0-48
	CMPB  ·hasAVX2(SB), $0
	JEQ   plain
	MOVQ  rows_base+0(FP), BX
	MOVQ  steps_base+24(FP), DX
	MOVQ  steps_len+32(FP), CX
	TESTQ CX, CX
	JEQ   done

step:
	MOVWQZX      (DX), SRC
	MOVWQZX      2(DX), DST
	VPBROADCASTD 4(DX), COST
	SHLQ         $7, SRC     // a row has 128 bytes
	SHLQ         $7, DST
	ADDQ         BX, SRC
	ADDQ         BX, DST
	EACH_VECTOR(LOWER)
	ADDQ         $8, DX
	DECQ         CX
	JNE          step
	VZEROUPPER

done:
	RET

plain:
	JMP ·run(SB)

// A lane that stays as it was becomes all ones before it meets the minimum in Y0.
#define IMPROVE(at) \
	VMOVDQU  at(DST), Y1; \
	VPADDD   at(SRC), COST, Y2; \
	VPMINUD  Y1, Y2, Y2; \
	VMOVDQU  Y2, at(DST); \
	VPCMPEQD Y1, Y2, Y1; \
	VPOR     Y1, Y2, Y2; \
	VPMINUD  Y2, Y0, Y0

// func Improve(dst, src *Row, cost uint32) uint32
TEXT ·Improve(SB), NOSPLIT, $0-28
	CMPB     ·hasAVX2(SB), $0
	JEQ      plain
	MOVQ     dst+0(FP), DST
	MOVQ     src+8(FP), SRC
	MOVL     cost+16(FP), AX
	SPREAD(X15, COST)
	VPCMPEQD Y0, Y0, Y0
	EACH_VECTOR(IMPROVE)
	FOLD
	MOVL     AX, ret+24(FP)
	VZEROUPPER
	RET

plain:
	JMP ·improve(SB)

#define PER_UNIT Y13
#define INFINITY Y12

// func Scale(dst *[Width]float64, src *Row, cost uint32, perUnit float64)
TEXT ·Scale(SB), NOSPLIT, $0-32
	CMPB         ·hasAVX2(SB), $0
	JEQ          plain
	MOVQ         dst+0(FP), DST
	MOVQ         src+8(FP), SRC
	MOVL         cost+16(FP), AX
	SPREAD(X15, COST)
	MOVL         $0x7fffffff, AX
	SPREAD(X14, NONE)
	VBROADCASTSD perUnit+24(FP), PER_UNIT
	MOVQ         $0x7ff0000000000000, AX
	VMOVQ        AX, X12
	VBROADCASTSD X12, INFINITY
	XORL         CX, CX

four:
	VPADDD    (SRC)(CX*4), X15, X0
	VPMINUD   X14, X0, X0
	VPCMPEQD  X14, X0, X1          // the lanes with no route
	VPMOVSXDQ X1, Y1
	VCVTDQ2PD X0, Y0
	VDIVPD    PER_UNIT, Y0, Y0
	VBLENDVPD Y1, INFINITY, Y0, Y0
	VMOVUPD   Y0, (DST)(CX*8)
	ADDL      $4, CX
	CMPL      CX, $32
	JLT       four
	VZEROUPPER
	RET

plain:
	JMP ·scale(SB)
