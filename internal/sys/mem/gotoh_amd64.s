//go:build !purego

#include "textflag.h"

DATA gotohLanes<>+0(SB)/8, $0x0706050403020100  // each lane's number
DATA gotohLanes<>+8(SB)/8, $0x0303030303020100  // the low half's last, in the high half
DATA gotohLanes<>+16(SB)/8, $0x0707070707070707 // the last
GLOBL gotohLanes<>(SB), RODATA|NOPTR, $24

// func gotohAVX2(s *Scores, cells, diagonal, down *int32, t *byte, n int, base, top, across int32) (newTop, newAcross int32)
//
// Only gaps along the row tie a cell to its neighbour. With the cost of extending
// from the row's start added to each, the best such gap is a running maximum.
TEXT ·gotohAVX2(SB), NOSPLIT, $0-72
	MOVQ         s+0(FP), AX
	MOVQ         cells+8(FP), DI
	MOVQ         diagonal+16(FP), SI
	MOVQ         down+24(FP), DX
	MOVQ         t+32(FP), BX
	MOVQ         n+40(FP), CX
	VPBROADCASTD 0(AX), Y4            // match
	VPBROADCASTD 4(AX), Y5            // mismatch
	VPBROADCASTD 8(AX), Y6            // open
	VPBROADCASTD 12(AX), Y7           // extend
	LEAQ         base+48(FP), AX
	VPBROADCASTD 0(AX), Y8
	VPBROADCASTD 4(AX), Y9            // top
	VPBROADCASTD 8(AX), Y10           // the running maximum
	VPMOVZXBD    gotohLanes<>+0(SB), Y11
	VPMULLD      Y7, Y11, Y11         // the cost of extending to each lane
	VPSLLD       $3, Y7, Y12
	VPMOVZXBD    gotohLanes<>+8(SB), Y13
	VPMOVZXBD    gotohLanes<>+16(SB), Y14
	XORQ         AX, AX

loop:
	VPMOVZXBD (BX)(AX*1), Y0
	VPCMPEQD  Y8, Y0, Y0
	VPBLENDVB Y0, Y4, Y5, Y0
	VPADDD    (SI)(AX*4), Y0, Y0
	VMOVDQU   (DX)(AX*4), Y1
	VPMAXSD   Y1, Y0, Y0              // the score
	VPMAXSD   Y0, Y9, Y9
	VPSUBD    Y6, Y0, Y2
	VPSUBD    Y7, Y1, Y1
	VPMAXSD   Y2, Y1, Y1
	VMOVDQU   Y1, (DX)(AX*4)

	// A cell's own gap is among those that it sees, but is less than its score.
	VPADDD  Y7, Y2, Y2
	VPADDD  Y11, Y2, Y2
	VPSHUFD $0x90, Y2, Y3
	VPMAXSD Y3, Y2, Y2
	VPSHUFD $0x44, Y2, Y3
	VPMAXSD Y3, Y2, Y2
	VPERMD  Y2, Y13, Y3
	VPMAXSD Y3, Y2, Y2
	VPERMD  Y2, Y14, Y3
	VPMAXSD Y10, Y2, Y2
	VPMAXSD Y3, Y10, Y10
	VPSUBD  Y11, Y2, Y2
	VPMAXSD Y2, Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)
	VPADDD  Y12, Y11, Y11
	ADDQ    $8, AX
	CMPQ    AX, CX
	JB      loop

	VPSUBD       Y11, Y10, Y10
	VEXTRACTI128 $1, Y9, X0
	VPMAXSD      X0, X9, X9
	VPSHUFD      $0x4e, X9, X0
	VPMAXSD      X0, X9, X9
	VPSHUFD      $0xb1, X9, X0
	VPMAXSD      X0, X9, X9
	VMOVD        X9, AX
	VMOVD        X10, BX
	MOVL         AX, newTop+64(FP)
	MOVL         BX, newAcross+68(FP)
	VZEROUPPER
	RET
