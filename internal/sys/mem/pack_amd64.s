//go:build !purego

#include "textflag.h"

// For each Spelling, the one acceptable byte with each low nibble, or 0xff.
DATA packLetters<>+0(SB)/8, $0x47ffff5443ff41ff
DATA packLetters<>+8(SB)/8, $0xffffffffff0affff
DATA packLetters<>+16(SB)/8, $0x67ffff7463ff61ff
DATA packLetters<>+24(SB)/8, $0xffffffffff0affff
DATA packLetters<>+32(SB)/8, $0x47ff55ff43ff41ff
DATA packLetters<>+40(SB)/8, $0xffffffffff0affff
DATA packLetters<>+48(SB)/8, $0x67ff75ff63ff61ff
DATA packLetters<>+56(SB)/8, $0xffffffffff0affff
GLOBL packLetters<>(SB), RODATA|NOPTR, $64

DATA packConsts<>+0(SB)/8, $0x0200030301000000  // the code of each low nibble
DATA packConsts<>+8(SB)/8, $0
DATA packConsts<>+16(SB)/4, $0x0a0a0a0a         // line feeds
DATA packConsts<>+20(SB)/4, $0x04010401         // weights that join two codes
DATA packConsts<>+24(SB)/4, $0x00100001         // and two pairs
DATA packConsts<>+28(SB)/4, $0x0c080400         // the low byte of each four
GLOBL packConsts<>(SB), RODATA|NOPTR, $32

// func packAVX2(dst *byte, at int, src *byte, n, spelling int) (read, bases int)
//
// Each round turns 32 bytes into a word of 32 codes, cuts the word at the first
// byte that is not acceptable, and closes the gap that each line feed left. The
// stride is fixed, so no load waits for the round before. PEXT would close all
// gaps at once, but takes hundreds of cycles on AMD processors before Zen 3.
//
// SI, R8: the next byte and the end of src.
// R9: the CX (< 64) bits that belong at (DI).
TEXT ·packAVX2(SB), NOSPLIT, $0-56
	MOVQ spelling+32(FP), AX
	SHLQ $4, AX
	LEAQ packLetters<>(SB), BX
	VBROADCASTI128 (BX)(AX*1), Y8
	VBROADCASTI128 packConsts<>+0(SB), Y9
	VPBROADCASTD packConsts<>+16(SB), Y10
	VPBROADCASTD packConsts<>+20(SB), Y11
	VPBROADCASTD packConsts<>+24(SB), Y12
	VPBROADCASTD packConsts<>+28(SB), Y13

	MOVQ src+16(FP), SI
	MOVQ n+24(FP), R8
	ADDQ SI, R8
	MOVQ at+8(FP), CX
	MOVQ CX, DI
	SHRQ $2, DI
	ADDQ dst+0(FP), DI
	ANDL $3, CX
	ADDL CX, CX
	MOVBLZX (DI), R9
	BZHIQ CX, R9, R9

round:
	VMOVDQU (SI), Y0
	VPSHUFB Y0, Y8, Y1
	VPCMPEQB Y0, Y1, Y1
	VPMOVMSKB Y1, R10      // the acceptable bytes
	VPCMPEQB Y0, Y10, Y2
	VPMOVMSKB Y2, BX       // the line feeds
	VPSHUFB Y0, Y9, Y0
	VPMADDUBSW Y11, Y0, Y0
	VPMADDWD Y12, Y0, Y0
	VPSHUFB Y13, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPUNPCKLDQ X1, X0, X0
	VMOVQ X0, AX           // the codes

	MOVQ R8, R11
	SUBQ SI, R11
	NOTL R10
	CMPQ R11, $32
	JLE  nearEnd
	TESTL R10, R10
	JNZ  cut
	ADDQ $32, SI
	MOVL $64, DX           // the bits in AX

gaps:
	TESTL BX, BX
	JZ   emit

gap:
	TZCNTL BX, R11
	ADDL R11, R11
	BZHIQ R11, AX, R12
	SHRQ $2, AX
	BZHIQ R11, AX, R13
	XORQ R13, AX
	ORQ  R12, AX
	SUBL $2, DX
	BLSRL BX, BX
	SHRL $1, BX
	JNZ  gap

emit:
	SHLXQ CX, AX, R11
	ORQ  R11, R9
	MOVQ R9, (DI)
	MOVL CX, R11
	NOTL R11
	SHRQ $1, AX
	SHRXQ R11, AX, AX      // the bits that did not fit
	ADDL DX, CX
	LEAQ 8(DI), R11
	CMPL CX, $64
	CMOVQCC AX, R9
	CMOVQCC R11, DI
	ANDL $63, CX
	TESTQ R10, R10
	JZ   round

	MOVQ R9, (DI)
	SUBQ src+16(FP), SI
	MOVQ SI, read+40(FP)
	SUBQ dst+0(FP), DI
	SHRL $1, CX
	LEAQ (CX)(DI*4), AX
	SUBQ at+8(FP), AX
	MOVQ AX, bases+48(FP)
	VZEROUPPER
	RET

nearEnd:
	BTSQ R11, R10

cut:
	TZCNTQ R10, DX
	ADDQ DX, SI
	BZHIQ DX, BX, BX
	ADDL DX, DX
	BZHIQ DX, AX, AX
	JMP  gaps
