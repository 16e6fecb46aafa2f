//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

// Best returns the widest instructions that the processor has.
func Best() Set {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return None
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return AVX512
	}
	return AVX2
}
