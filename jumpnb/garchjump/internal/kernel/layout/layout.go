// Package layout declares the memory that the GARCH-jump kernels read and write.
// Each type holds nothing but values of T, which is a number in one pass, a
// vector in the engine, and an expression in the kernels' generator.
package layout

import "github.com/jumprisk/jumprisk/jumpnb/internal/lanes"

const (
	// Size counts the values in Working.
	Size = 20
	// Variables is the most outside variables. Their coefficients follow Working among the parameters.
	Variables = 4
	// Every day sums FirstTerms terms of the mixture, and then MoreTerms at a time, up to MaxTerms, while they matter.
	FirstTerms, MoreTerms, MaxTerms = 10, 4, 26
)

// Working holds the working values, in the order of garchjump's slots.
type Working[T any] struct {
	Mu                         T
	Prices                     [3]T
	Rho1, Rho2                 T
	Omega, Good1, Beta1, Good2 T
	Beta2, Feedback1, Bad1     T
	Feedback2, Bad2            T
	Gamma0, Gamma1, GammaRatio T
	Theta, Delta               T
}

// Constants is what stays the same through a pass.
type Constants[T any] struct {
	Working[T]
	// The prices are of variance, skewness and kurtosis. If Linear is negative, they are of the
	// diffusive variance and the intensity. If Raw is, they are of the central moments 2 to 4.
	Linear, Raw T
	// Loadings are the outside variables' coefficients. Tilts is negative for those in the intensity.
	Loadings, Tilts [Variables]T
}

// Day is one day's data.
type Day[T any] struct {
	Return T
	Values [Variables]T
}

// Level is what is known on the eve of a day, or its derivatives in one parameter.
type Level[T any] struct{ Long, Short, Intensity, U1, U2 T }

// State is a pass on the eve of a day. Its Total lacks the factors of 1/√2π.
type State[T any] struct {
	lanes.Total[T]
	Level[T]
	By [Size + Variables]Level[T]
}

// Sum is the mixture of one day, while its terms t = λʲ/j! exp(-u²/2v)/√v are
// added up, with u = X - jθ and v = H + jδ².
type Sum[T any] struct {
	X, H, Intensity, Theta, Delta2 T
	// Weight is λʲ/j! for the next term, or zero once the rest cannot matter.
	Weight T
	// These hold Σt, Σjt and Σj²t, and the same times a = u/v and b = a² - 1/v.
	Ones, As, Bs [3]T
}

// Count is a number of jumps j, its square, and 1/(j+1).
type Count[T any] struct{ J, Square, Next T }
