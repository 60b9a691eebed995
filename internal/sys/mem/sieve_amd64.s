//go:build !purego

#include "textflag.h"

// func siftAVX2(all, plain *int, rows *Pair, lastRow int, blocks *int, asked *uint8, n int, questions *[256]Pair, guards uint64, shuffles *[16][8]uint32) (done, nAll, nPlain int)
TEXT ·siftAVX2(SB), NOSPLIT, $0-104
	MOVQ         all+0(FP), DI
	MOVQ         plain+8(FP), R8
	MOVQ         rows+16(FP), SI
	MOVQ         lastRow+24(FP), R13
	MOVQ         blocks+32(FP), R9
	MOVQ         asked+40(FP), R10
	MOVQ         n+48(FP), R14
	MOVQ         questions+56(FP), R11
	VPBROADCASTQ guards+64(FP), Y15
	MOVQ         shuffles+72(FP), R12
	VPCMPEQQ     Y14, Y14, Y14
	VPSRLQ       $1, Y14, Y14         // all but the flag
	XORL         CX, CX

next:
	MOVQ         (R9)(CX*8), AX
	CMPQ         AX, R13
	JHI          done
	MOVBLZX      (R10)(CX*1), BX
	SHLQ         $4, AX
	SHLQ         $4, BX
	VMOVDQU      (SI)(AX*1), Y0
	VPUNPCKHQDQ  32(SI)(AX*1), Y0, Y1 // the Lows
	VPUNPCKLQDQ  32(SI)(AX*1), Y0, Y0 // the Highs
	VPBROADCASTQ 8(R11)(BX*1), Y3
	VPBROADCASTQ (R11)(BX*1), Y2
	VPSUBQ       Y3, Y1, Y1
	VPADDQ       Y2, Y0, Y0
	VPAND        Y15, Y1, Y1
	VPCMPEQQ     Y15, Y1, Y1
	VPANDN       Y1, Y0, Y2
	VMOVMSKPD    Y1, AX               // those that pass
	VMOVMSKPD    Y2, BX               // and have no flag
	VPAND        Y14, Y0, Y0
	SHLL         $5, AX
	SHLL         $5, BX
	VMOVDQU      (R12)(AX*1), Y1
	VMOVDQU      (R12)(BX*1), Y2
	VPERMD       Y0, Y1, Y1
	VPERMD       Y0, Y2, Y2
	VMOVDQU      Y1, (DI)
	VMOVDQU      Y2, (R8)
	POPCNTL      AX, AX
	POPCNTL      BX, BX
	LEAQ         (DI)(AX*8), DI
	LEAQ         (R8)(BX*8), R8
	INCQ         CX
	CMPQ         CX, R14
	JLT          next

done:
	VZEROUPPER
	MOVQ CX, done+80(FP)
	SUBQ all+0(FP), DI
	SHRQ $3, DI
	MOVQ DI, nAll+88(FP)
	SUBQ plain+8(FP), R8
	SHRQ $3, R8
	MOVQ R8, nPlain+96(FP)
	RET
