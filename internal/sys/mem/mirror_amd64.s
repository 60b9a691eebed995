//go:build !purego

#include "textflag.h"

DATA mirrorConsts<>+0(SB)/8, $0x08090a0b0c0d0e0f // bytes in the opposite order
DATA mirrorConsts<>+8(SB)/8, $0x0001020304050607
DATA mirrorConsts<>+16(SB)/8, $0x02060a0e03070b0f // a nibble's reverse complement
DATA mirrorConsts<>+24(SB)/8, $0x0004080c0105090d
DATA mirrorConsts<>+32(SB)/8, $0x2060a0e03070b0f0 // the same, as the high nibble
DATA mirrorConsts<>+40(SB)/8, $0x004080c0105090d0
DATA mirrorConsts<>+48(SB)/8, $0x0f0f0f0f0f0f0f0f // low nibbles
DATA mirrorConsts<>+56(SB)/8, $0x0f0f0f0f0f0f0f0f
GLOBL mirrorConsts<>(SB), RODATA|NOPTR, $64

// func mirrorAVX2(dst, src *byte, shift, vectors int)
TEXT ·mirrorAVX2(SB), NOSPLIT, $0-32
	MOVQ           dst+0(FP), DI
	MOVQ           src+8(FP), SI
	MOVQ           shift+16(FP), AX
	MOVQ           vectors+24(FP), CX
	VMOVQ          AX, X4
	NEGQ           AX
	ADDQ           $64, AX
	VMOVQ          AX, X5
	VBROADCASTI128 mirrorConsts<>+0(SB), Y8
	VBROADCASTI128 mirrorConsts<>+16(SB), Y9
	VBROADCASTI128 mirrorConsts<>+32(SB), Y10
	VBROADCASTI128 mirrorConsts<>+48(SB), Y11

next:
	VMOVDQU (SI), Y0
	VMOVDQU 8(SI), Y1
	VPSRLQ  X4, Y0, Y0
	VPSLLQ  X5, Y1, Y1
	VPOR    Y1, Y0, Y0    // 128 bases
	VPSHUFB Y8, Y0, Y0
	VPERMQ  $0x4e, Y0, Y0 // their bytes, last first
	VPSRLW  $4, Y0, Y1
	VPAND   Y11, Y0, Y0
	VPAND   Y11, Y1, Y1
	VPSHUFB Y0, Y10, Y0
	VPSHUFB Y1, Y9, Y1
	VPOR    Y1, Y0, Y0
	VMOVDQU Y0, (DI)
	SUBQ    $32, SI
	ADDQ    $32, DI
	DECQ    CX
	JNZ     next
	VZEROUPPER
	RET
