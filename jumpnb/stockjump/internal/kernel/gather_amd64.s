//go:build !purego

#include "textflag.h"

// A day of one lane is six numbers, 48 bytes. A day of all lanes is six vectors and two more, 512 bytes.

// PAIR transposes two neighbouring numbers of four lanes into halves of two vectors.
#define PAIR(from, to) \
	VMOVUPD     from(R8), X0;          \
	VMOVUPD     from(R9), X1;          \
	VINSERTF128 $1, from(R10), Y0, Y0; \
	VINSERTF128 $1, from(R11), Y1, Y1; \
	VUNPCKLPD   Y1, Y0, Y2;            \
	VUNPCKHPD   Y1, Y0, Y3;            \
	VMOVUPD     Y2, to(DI);            \
	VMOVUPD     Y3, (to+64)(DI)

// NEXT moves a lane on by a day, and asks for its day in the next block.
#define NEXT(lane) \
	PREFETCHT0 384(lane); \
	ADDQ       $48, lane

// func gatherFour(to *float64, from *[4]*layout.Day[float64], days int)
TEXT ·gatherFour(SB), NOSPLIT, $0-24
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ days+16(FP), CX
	MOVQ 0(SI), R8
	MOVQ 8(SI), R9
	MOVQ 16(SI), R10
	MOVQ 24(SI), R11

day:
	PAIR(0, 0)
	PAIR(16, 128)
	PAIR(32, 256)
	NEXT(R8)
	NEXT(R9)
	NEXT(R10)
	NEXT(R11)
	ADDQ $512, DI
	DECQ CX
	JGT  day
	VZEROUPPER
	RET
