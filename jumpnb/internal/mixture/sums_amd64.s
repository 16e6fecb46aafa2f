//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define TAYLOR(i) (constants_taylor+32*i)(SI)

// Two steps of Horner's rule in r² (Y4): the even chain in Y5, the odd in Y6.
#define HORNER(even, odd) \
	VFMADD213PD TAYLOR(even), Y4, Y5; \
	VFMADD213PD TAYLOR(odd), Y4, Y6

// Stores the sum of a's lanes at off(DI), and that of b's next to it.
#define REDUCE(a, b, off) \
	VHADDPD      b, a, Y0;   \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VMOVUPD      X0, off(DI)

// sumVector is sumPlain, four terms at a time. Y7 to Y15 hold the nine sums.
// The frame holds λʲ for the current block, and λ⁴.
TEXT ·sumVector(SB), NOSPLIT, $64-56
	MOVQ m+0(FP), AX
	MOVQ c+8(FP), SI
	MOVQ blocks+40(FP), CX
	MOVQ s+48(FP), DI

	VBROADCASTSD lambda+32(FP), Y0
	VMULPD       Y0, Y0, Y1
	VMULPD       Y1, Y1, Y2
	VBLENDPD     $5, constants_one(SI), Y0, Y0 // 1, λ, 1, λ
	VBLENDPD     $3, constants_one(SI), Y1, Y1 // 1, 1, λ², λ²
	VMULPD       Y0, Y1, Y0
	VMOVUPD      Y0, 0(SP)
	VMOVUPD      Y2, 32(SP)

	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11
	VXORPD Y12, Y12, Y12
	VXORPD Y13, Y13, Y13
	VXORPD Y14, Y14, Y14
	VXORPD Y15, Y15, Y15

block:
	VBROADCASTSD h+24(FP), Y0
	VADDPD       Mixture_spread(AX), Y0, Y0
	VMOVUPD      constants_one(SI), Y1
	VDIVPD       Y0, Y1, Y0                      // 1/v
	VBROADCASTSD x+16(FP), Y1
	VSUBPD       Mixture_shift(AX), Y1, Y1       // u
	VMULPD       Y0, Y1, Y2                      // a
	VMULPD       constants_minusHalf(SI), Y1, Y1
	VMULPD       Y2, Y1, Y1
	VMOVUPD      constants_floor(SI), Y3
	VMAXPD       Y1, Y3, Y1                      // q = -u²/2v; a NaN passes through

	VMOVUPD      constants_rounder(SI), Y3
	VFMADD231PD  constants_log2e(SI), Y1, Y3
	VSUBPD       constants_rounder(SI), Y3, Y4   // k
	VFNMADD231PD constants_ln2High(SI), Y4, Y1
	VFNMADD231PD constants_ln2Low(SI), Y4, Y1    // r
	VPSLLQ       $52, Y3, Y3                     // 2ᵏ

	VMOVUPD     0(SP), Y5
	VMULPD      32(SP), Y5, Y6
	VMOVUPD     Y6, 0(SP)
	VMULPD      Mixture_inverseFactorial(AX), Y5, Y5
	VSQRTPD     Y0, Y4
	VMULPD      Y4, Y5, Y5
	VMULPD      Y5, Y3, Y3                       // 2ᵏ λʲ/(j! √v)
	VFMSUB231PD Y2, Y2, Y0                       // b

	VMULPD      Y1, Y1, Y4
	VMOVUPD     TAYLOR(12), Y5
	VFMADD213PD TAYLOR(10), Y4, Y5
	VMOVUPD     TAYLOR(11), Y6
	HORNER(8, 9)
	HORNER(6, 7)
	HORNER(4, 5)
	HORNER(2, 3)
	HORNER(0, 1)
	VFMADD231PD Y1, Y6, Y5                       // exp(r)

	VMULPD      Y5, Y3, Y3                       // t
	VMULPD      Mixture_count(AX), Y3, Y4        // tj
	VMULPD      Mixture_count(AX), Y4, Y5        // tj²
	VADDPD      Y3, Y7, Y7
	VADDPD      Y4, Y8, Y8
	VADDPD      Y5, Y9, Y9
	VFMADD231PD Y2, Y3, Y10
	VFMADD231PD Y2, Y4, Y11
	VFMADD231PD Y2, Y5, Y12
	VFMADD231PD Y0, Y3, Y13
	VFMADD231PD Y0, Y4, Y14
	VFMADD231PD Y0, Y5, Y15

	ADDQ $32, AX
	DECQ CX
	JNZ  block

	REDUCE(Y7, Y8, sums_one)
	REDUCE(Y9, Y10, sums_jj)
	REDUCE(Y11, Y12, sums_ja)
	REDUCE(Y13, Y14, sums_b)
	REDUCE(Y14, Y15, sums_jb)
	VZEROUPPER
	RET
