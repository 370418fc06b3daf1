#include "go_asm.h"
#include "textflag.h"

// Constants that find no register wait on the stack, a vector each.
#define SPILL(from, to) VBROADCASTSD from, Y0; VMOVUPD Y0, to
#define SPILL_HALVES(box) SPILL(24(box), HALF_X); SPILL(32(box), HALF_Y); SPILL(40(box), HALF_Z)
#define HALF_X 0(SP)
#define HALF_Y 32(SP)
#define HALF_Z 64(SP)
#define EXTRA 96(SP)

// A list's columns, from a pointer to the first (p) and the fourth (q), and the stride (s).
#define X(p, s) (p)
#define Y(p, s) (p)(s*1)
#define Z(p, s) (p)(s*2)
#define DEMAND(q, s) (q)
#define MULTIPLIER(q, s) (q)(s*1)
#define RADIUS(q, s) (q)(s*2)

// OPEN loads a list's pointers and its stride in bytes.
#define OPEN(l, p, q, s) MOVQ list_values(l), p; MOVQ list_stride(l), s; SHLQ $3, s; LEAQ (p)(s*2), q; ADDQ s, q

// REACH adds one axis to the nearest (Y3) and the farthest (Y4) square.
#define REACH(offset, half) \
	VANDPD Y14, offset, Y5; \
	VADDPD half, Y5, Y6; \
	VSUBPD half, Y5, Y5; \
	VMAXPD Y15, Y5, Y5; \
	VMULPD Y5, Y5, Y5; \
	VMULPD Y6, Y6, Y6; \
	VADDPD Y5, Y3, Y3; \
	VADDPD Y6, Y4, Y4

#define KEEP(from, to) VPERMPS from, Y3, Y5; VMOVUPD Y5, to
#define FOLD(value, sum) VMULPD Y4, value, Y5; VADDPD Y5, sum, sum

// func siftAVX2(from, to *list, box *extent, fold bool, sums *[5][4]float64) int
TEXT ·siftAVX2(SB), NOSPLIT, $128-48
	MOVQ from+0(FP), AX
	OPEN(AX, SI, R8, R9)
	MOVQ list_size(AX), CX
	MOVQ to+8(FP), AX
	OPEN(AX, DI, R10, R11)
	MOVQ DI, R12
	MOVQ box+16(FP), BX
	SPILL_HALVES(BX)
	MOVBQZX fold+24(FP), AX
	NEGQ AX
	VMOVQ AX, X0
	SPILL(X0, EXTRA)               // all ones, to fold
	LEAQ ·packings(SB), R13
	VPCMPEQD Y14, Y14, Y14
	VPSRLQ $1, Y14, Y14            // all but the sign
	VXORPD Y15, Y15, Y15
	VXORPD Y8, Y8, Y8              // Y8 to Y12 are the sums
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11
	VXORPD Y12, Y12, Y12
	JMP  test

loop:
	VBROADCASTSD (BX), Y3
	VBROADCASTSD 8(BX), Y4
	VBROADCASTSD 16(BX), Y5
	VMOVUPD X(SI, R9), Y0
	VMOVUPD Y(SI, R9), Y1
	VMOVUPD Z(SI, R9), Y2
	VSUBPD  Y3, Y0, Y0             // Y0 to Y2 are the offsets
	VSUBPD  Y4, Y1, Y1
	VSUBPD  Y5, Y2, Y2
	VXORPD  Y3, Y3, Y3
	VXORPD  Y4, Y4, Y4
	REACH(Y0, HALF_X)
	REACH(Y1, HALF_Y)
	REACH(Y2, HALF_Z)
	VMOVUPD RADIUS(R8, R9), Y7
	VCMPPD  $0x11, Y7, Y3, Y3      // nearest < radius
	VCMPPD  $0x11, Y7, Y4, Y4      // farthest < radius
	VANDPD  EXTRA, Y4, Y4
	VANDNPD Y3, Y4, Y3
	VMOVMSKPD Y3, AX

	VANDPD DEMAND(R8, R9), Y4, Y4  // the demand that is folded
	FOLD(Y0, Y8)
	FOLD(Y1, Y9)
	FOLD(Y2, Y10)
	VADDPD Y4, Y11, Y11
	VMULPD Y0, Y0, Y0
	VMULPD Y1, Y1, Y1
	VMULPD Y2, Y2, Y2
	VADDPD Y1, Y0, Y0
	VADDPD Y2, Y0, Y0
	VSUBPD Y0, Y7, Y0
	FOLD(Y0, Y12)

	POPCNTQ AX, DX
	SHLQ    $5, AX
	VMOVDQU (R13)(AX*1), Y3
	KEEP(X(SI, R9), X(DI, R11))
	KEEP(Y(SI, R9), Y(DI, R11))
	KEEP(Z(SI, R9), Z(DI, R11))
	KEEP(DEMAND(R8, R9), DEMAND(R10, R11))
	KEEP(MULTIPLIER(R8, R9), MULTIPLIER(R10, R11))
	KEEP(Y7, RADIUS(R10, R11))
	LEAQ (DI)(DX*8), DI
	LEAQ (R10)(DX*8), R10
	ADDQ $32, SI
	ADDQ $32, R8
	SUBQ $4, CX

test:
	TESTQ CX, CX
	JG    loop
	MOVQ  sums+32(FP), AX
	VMOVUPD Y8, (AX)
	VMOVUPD Y9, 32(AX)
	VMOVUPD Y10, 64(AX)
	VMOVUPD Y11, 96(AX)
	VMOVUPD Y12, 128(AX)
	SUBQ R12, DI
	SHRQ $3, DI
	MOVQ DI, ret+40(FP)
	VZEROUPPER
	RET

// EDGE adds the surplus at both ends of a box's edge along x, whose middle has Y5.
#define EDGE(low, high) \
	VSUBPD Y0, Y5, Y3; \
	VADDPD Y0, Y5, Y5; \
	VMAXPD Y15, Y3, Y3; \
	VMAXPD Y15, Y5, Y5; \
	VADDPD Y3, low, low; \
	VADDPD Y5, high, high

#define FACE(middle, a, b, c, d) VSUBPD Y1, middle, Y5; EDGE(a, b); VADDPD Y1, middle, Y5; EDGE(c, d)

// func tangentsAVX2(l *list, rates, multipliers *float64, box *extent, root bool, sums *[9][4]float64)
TEXT ·tangentsAVX2(SB), NOSPLIT, $128-48
	MOVQ l+0(FP), AX
	OPEN(AX, SI, R8, R9)
	MOVQ list_size(AX), CX
	MOVQ rates+8(FP), R10
	MOVQ multipliers+16(FP), R11
	MOVQ box+24(FP), BX
	MOVBQZX root+32(FP), DX
	SPILL_HALVES(BX)
	VMOVSD ·leastDistance(SB), X0
	SPILL(X0, EXTRA)
	VZEROALL                       // Y6 to Y14 are the sums, and Y15 is 0

loop:
	VBROADCASTSD (BX), Y3
	VBROADCASTSD 8(BX), Y4
	VBROADCASTSD 16(BX), Y5
	VMOVUPD X(SI, R9), Y0
	VMOVUPD Y(SI, R9), Y1
	VMOVUPD Z(SI, R9), Y2
	VSUBPD  Y3, Y0, Y0             // Y0 to Y2 are the offsets
	VSUBPD  Y4, Y1, Y1
	VSUBPD  Y5, Y2, Y2
	VMULPD  Y0, Y0, Y3
	VMULPD  Y1, Y1, Y4
	VMULPD  Y2, Y2, Y5
	VADDPD  Y4, Y3, Y3
	VADDPD  Y5, Y3, Y3             // the square
	VMOVUPD (R10), Y4
	VADDPD  Y4, Y4, Y5             // the slope
	TESTQ   DX, DX
	JZ      sloped
	VSQRTPD Y3, Y3
	VMAXPD  EXTRA, Y3, Y5
	VDIVPD  Y5, Y4, Y5

sloped:
	VMULPD  Y4, Y3, Y3
	VMOVUPD (R11), Y4
	VSUBPD  Y3, Y4, Y4             // the surplus at the centre
	VMAXPD  Y15, Y4, Y3
	VADDPD  Y3, Y14, Y14
	VMULPD  HALF_X, Y0, Y0
	VMULPD  HALF_Y, Y1, Y1
	VMULPD  HALF_Z, Y2, Y2
	VMULPD  Y5, Y0, Y0             // Y0 to Y2 are its rise along each half-width
	VMULPD  Y5, Y1, Y1
	VMULPD  Y5, Y2, Y2
	VSUBPD  Y2, Y4, Y3
	VADDPD  Y2, Y4, Y4
	VMOVAPD Y3, Y2
	FACE(Y2, Y6, Y7, Y8, Y9)
	FACE(Y4, Y10, Y11, Y12, Y13)
	ADDQ $32, SI
	ADDQ $32, R10
	ADDQ $32, R11
	SUBQ $4, CX
	JG   loop
	MOVQ sums+40(FP), AX
	VMOVUPD Y6, (AX)
	VMOVUPD Y7, 32(AX)
	VMOVUPD Y8, 64(AX)
	VMOVUPD Y9, 96(AX)
	VMOVUPD Y10, 128(AX)
	VMOVUPD Y11, 160(AX)
	VMOVUPD Y12, 192(AX)
	VMOVUPD Y13, 224(AX)
	VMOVUPD Y14, 256(AX)
	VZEROUPPER
	RET
