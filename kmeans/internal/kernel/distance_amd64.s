#include "textflag.h"

// These loops take four points at a time and need at least four. The last
// vector overlaps the one before it: AX is the position and CX the last start.
#define NEXT(loop) \
	CMPQ AX, CX;    \
	JEQ  done;      \
	ADDQ $4, AX;    \
	CMPQ AX, CX;    \
	CMOVQGT CX, AX; \
	JMP  loop

#define CONSTANT(bits, x, y) \
	MOVQ $bits, BX; \
	VMOVQ BX, x;    \
	VPBROADCASTQ x, y

#define NEAREST_SETUP \
	MOVQ first_base+0(FP), DI;              \
	MOVQ first_len+8(FP), CX;               \
	MOVQ second+24(FP), R11;                \
	MOVQ xs+32(FP), R8;                     \
	MOVQ ys+40(FP), R9;                     \
	MOVQ zs+48(FP), R10;                    \
	MOVQ centres_base+56(FP), SI;           \
	MOVQ centres_len+64(FP), DX;            \
	LEAQ (SI)(DX*8), DX;                    \
	CONSTANT(1, X10, Y10);                  \
	CONSTANT(0x7FEFFFFFFFFF0000, X11, Y11); \
	SUBQ $4, CX;                            \
	XORQ AX, AX

// Y4 and Y5 are the points, Y7 and Y8 the best two hits, Y9 the centre's number.
#define NEAREST_POINTS \
	VMOVUPD (R8)(AX*8), Y4; \
	VMOVUPD (R9)(AX*8), Y5; \
	VMOVAPD Y11, Y7;        \
	VMOVAPD Y11, Y8;        \
	VPXOR   Y9, Y9, Y9;     \
	MOVQ    SI, BX

#define SQUARE(offset, points, out) \
	VBROADCASTSD offset(BX), out; \
	VSUBPD out, points, out;      \
	VMULPD out, out, out

// KEEP puts the centre's number into the square in Y0 and ranks the hit.
#define KEEP(size) \
	VPBLENDW $0x11, Y9, Y0, Y0; \
	VPADDQ Y10, Y9, Y9;         \
	VMAXPD Y0, Y7, Y1;          \
	VMINPD Y0, Y7, Y7;          \
	VMINPD Y1, Y8, Y8;          \
	ADDQ $size, BX;             \
	CMPQ BX, DX;                \
	JB   centre;                \
	VMOVUPD Y7, (DI)(AX*8);     \
	VMOVUPD Y8, (R11)(AX*8)

// func costsAVX2(dst []float64, xs, ys, zs, x *float64, shape *Shape)
TEXT ·costsAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ xs+24(FP), R8
	MOVQ ys+32(FP), R9
	MOVQ zs+40(FP), R10
	MOVQ x+48(FP), SI
	MOVQ shape+56(FP), DX
	VBROADCASTSD (SI), Y4
	VBROADCASTSD 8(SI), Y5
	TESTQ R10, R10
	JZ   flat
	VBROADCASTSD 16(SI), Y6

flat:
	VBROADCASTSD (DX), Y7                 // Limit
	VBROADCASTSD 8(DX), Y8                // A
	VBROADCASTSD 16(DX), Y9               // B
	MOVBLZX 24(DX), DX                    // Root
	CONSTANT(0x3FF0000000000000, X10, Y10) // 1
	CONSTANT(0x7E37E43C8800759C, X11, Y11) // Beyond
	SUBQ $4, CX
	XORQ AX, AX

loop:
	VSUBPD (R8)(AX*8), Y4, Y0
	VSUBPD (R9)(AX*8), Y5, Y1
	VMULPD Y0, Y0, Y0
	VMULPD Y1, Y1, Y1
	VADDPD Y1, Y0, Y0                     // s
	VMOVAPD Y0, Y2                        // cost
	TESTQ R10, R10
	JZ   root
	VSUBPD (R10)(AX*8), Y6, Y1
	VMULPD Y1, Y1, Y1
	VADDPD Y1, Y0, Y0
	VMULPD Y9, Y0, Y2
	VADDPD Y8, Y2, Y2
	VMULPD Y0, Y2, Y2
	VADDPD Y10, Y2, Y2
	VMULPD Y0, Y2, Y2                     // s * (1 + s*(A + s*B))

root:
	TESTL DX, DX
	JZ   store
	VSQRTPD Y2, Y2

store:
	VCMPPD $0x1E, Y7, Y0, Y1              // s > Limit
	VBLENDVPD Y1, Y11, Y2, Y2
	VMOVUPD Y2, (DI)(AX*8)
	NEXT(loop)

done:
	VZEROUPPER
	RET

// func nearest2AVX2(first []Hit, second *Hit, xs, ys, zs *float64, centres []float64)
TEXT ·nearest2AVX2(SB), NOSPLIT, $0-80
	NEAREST_SETUP

points:
	NEAREST_POINTS

centre:
	SQUARE(0, Y4, Y0)
	SQUARE(8, Y5, Y1)
	VADDPD Y1, Y0, Y0
	KEEP(16)
	NEXT(points)

done:
	VZEROUPPER
	RET

// func nearest3AVX2(first []Hit, second *Hit, xs, ys, zs *float64, centres []float64)
TEXT ·nearest3AVX2(SB), NOSPLIT, $0-80
	NEAREST_SETUP

points:
	NEAREST_POINTS
	VMOVUPD (R10)(AX*8), Y6

centre:
	SQUARE(0, Y4, Y0)
	SQUARE(8, Y5, Y1)
	SQUARE(16, Y6, Y2)
	VADDPD Y1, Y0, Y0
	VADDPD Y2, Y0, Y0
	KEEP(24)
	NEXT(points)

done:
	VZEROUPPER
	RET

// func quantiseAVX2(dst []int32, costs *float64, scale, ceiling float64)
TEXT ·quantiseAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ costs+24(FP), SI
	VBROADCASTSD scale+32(FP), Y1
	VBROADCASTSD ceiling+40(FP), Y2
	CONSTANT(0x3FE0000000000000, X3, Y3) // 0.5
	SUBQ $4, CX
	XORQ AX, AX

loop:
	VMULPD (SI)(AX*8), Y1, Y0
	VMINPD Y2, Y0, Y0
	VADDPD Y3, Y0, Y0
	VCVTTPD2DQY Y0, X0
	VMOVDQU X0, (DI)(AX*4)
	NEXT(loop)

done:
	VZEROUPPER
	RET
