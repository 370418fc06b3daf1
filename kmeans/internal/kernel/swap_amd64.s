#include "textflag.h"

// AX counts elements up to CX, eight at a time.
#define NEXT(loop) \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JB   loop

#define SPREAD(x, y) \
	VMOVD BX, x; \
	VPBROADCASTD x, y

// func serveAVX2(row []int32, gain, loss *int32, near, next int32)
TEXT ·serveAVX2(SB), NOSPLIT, $0-48
	MOVQ row_base+0(FP), SI
	MOVQ row_len+8(FP), CX
	MOVQ gain+24(FP), DI
	MOVQ loss+32(FP), R8
	MOVL near+40(FP), BX
	SPREAD(X4, Y4)
	MOVL next+44(FP), BX
	SPREAD(X5, Y5)
	XORQ AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y0
	VPMAXSD Y4, Y0, Y1         // held
	VPSUBD  Y0, Y1, Y0
	VPADDD  (DI)(AX*4), Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)     // gain += held - cost
	VPMINSD Y5, Y1, Y1
	VPADDD  (R8)(AX*4), Y1, Y1
	VMOVDQU Y1, (R8)(AX*4)     // loss += min(held, next)
	NEXT(loop)
	VZEROUPPER
	RET

// func moveAVX2(row []int32, gain, from, to *int32, oldNear, oldNext, near, next int32)
TEXT ·moveAVX2(SB), NOSPLIT, $0-64
	MOVQ row_base+0(FP), SI
	MOVQ row_len+8(FP), CX
	MOVQ gain+24(FP), DI
	MOVQ from+32(FP), R8
	MOVQ to+40(FP), R9
	MOVL oldNear+48(FP), BX
	SPREAD(X4, Y4)
	MOVL oldNext+52(FP), BX
	SPREAD(X5, Y5)
	MOVL near+56(FP), BX
	SPREAD(X6, Y6)
	MOVL next+60(FP), BX
	SPREAD(X7, Y7)
	XORQ AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y0
	VPMAXSD Y4, Y0, Y1         // was
	VPMAXSD Y6, Y0, Y2         // held
	VPSUBD  Y1, Y2, Y0
	VPADDD  (DI)(AX*4), Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)     // gain += held - was
	VPMINSD Y5, Y1, Y1
	VMOVDQU (R8)(AX*4), Y3
	VPSUBD  Y1, Y3, Y3
	VMOVDQU Y3, (R8)(AX*4)     // from -= min(was, oldNext)
	VPMINSD Y7, Y2, Y2
	VPADDD  (R9)(AX*4), Y2, Y2
	VMOVDQU Y2, (R9)(AX*4)     // to += min(held, next)
	NEXT(loop)
	VZEROUPPER
	RET

// func refitAVX2(row []int32, loss *int32, oldNext, next int32)
TEXT ·refitAVX2(SB), NOSPLIT, $0-40
	MOVQ row_base+0(FP), SI
	MOVQ row_len+8(FP), CX
	MOVQ loss+24(FP), DI
	MOVL oldNext+32(FP), BX
	SPREAD(X4, Y4)
	MOVL next+36(FP), BX
	SPREAD(X5, Y5)
	XORQ AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y0
	VPMINSD Y4, Y0, Y1
	VPMINSD Y5, Y0, Y0
	VPSUBD  Y1, Y0, Y0
	VPADDD  (DI)(AX*4), Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)     // loss += min(cost, next) - min(cost, oldNext)
	NEXT(loop)
	VZEROUPPER
	RET

// func bestAVX2(gain []int32, loss *int32) int32
TEXT ·bestAVX2(SB), NOSPLIT, $0-36
	MOVQ gain_base+0(FP), SI
	MOVQ gain_len+8(FP), CX
	MOVQ loss+24(FP), DI
	MOVL $0x80000000, BX
	SPREAD(X1, Y1)
	VMOVDQA Y1, Y2
	XORQ AX, AX

loop:
	VMOVDQU (SI)(AX*4), Y0
	VPSUBD  (DI)(AX*4), Y0, Y0
	VPMAXSD Y0, Y1, Y0         // Y1 and Y2 take turns, to hide the latency
	VMOVDQA Y2, Y1
	VMOVDQA Y0, Y2
	NEXT(loop)
	VPMAXSD Y2, Y1, Y1
	VEXTRACTI128 $1, Y1, X0
	VPMAXSD X0, X1, X1
	VPSHUFD $0x4E, X1, X0
	VPMAXSD X0, X1, X1
	VPSHUFD $0xB1, X1, X0
	VPMAXSD X0, X1, X1
	VMOVD   X1, BX
	MOVL    BX, ret+32(FP)
	VZEROUPPER
	RET

// func findAVX2(gain []int32, loss *int32, value int32) int
TEXT ·findAVX2(SB), NOSPLIT, $0-48
	MOVQ gain_base+0(FP), SI
	MOVQ gain_len+8(FP), CX
	MOVQ loss+24(FP), DI
	MOVL value+32(FP), BX
	SPREAD(X1, Y1)
	XORQ AX, AX

loop:
	VMOVDQU   (SI)(AX*4), Y0
	VPSUBD    (DI)(AX*4), Y0, Y0
	VPCMPEQD  Y1, Y0, Y0
	VMOVMSKPS Y0, BX
	TESTL BX, BX
	JNZ   found
	NEXT(loop)
	JMP   done

found:
	BSFL BX, BX
	ADDQ BX, AX

done:
	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET

// func topTwoAVX2(first []int32, second, oldFirst, oldSecond *int32, columns []int32, changed *byte)
TEXT ·topTwoAVX2(SB), NOSPLIT, $0-80
	MOVQ first_base+0(FP), DI
	MOVQ first_len+8(FP), CX
	MOVQ second+24(FP), R8
	MOVQ oldFirst+32(FP), R9
	MOVQ oldSecond+40(FP), R10
	MOVQ columns_base+48(FP), SI
	MOVQ columns_len+56(FP), DX
	MOVQ changed+72(FP), R11
	MOVL $0x7FFFFFFF, BX
	SPREAD(X4, Y4)
	XORQ AX, AX

clients:
	VMOVDQA Y4, Y1             // first
	VMOVDQA Y4, Y2             // second
	MOVQ AX, BX

column:
	VMOVDQU (SI)(BX*4), Y0
	VPMAXSD Y0, Y1, Y3
	VPMINSD Y0, Y1, Y1
	VPMINSD Y3, Y2, Y2
	ADDQ CX, BX
	CMPQ BX, DX
	JB   column
	VMOVDQU   Y1, (DI)(AX*4)
	VMOVDQU   Y2, (R8)(AX*4)
	VPCMPEQD  (R9)(AX*4), Y1, Y1
	VPCMPEQD  (R10)(AX*4), Y2, Y2
	VPAND     Y2, Y1, Y1
	VMOVMSKPS Y1, BX
	NOTL BX
	MOVB BX, (R11)
	INCQ R11
	NEXT(clients)
	VZEROUPPER
	RET
