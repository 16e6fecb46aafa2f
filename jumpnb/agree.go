package jumpnb

import (
	"fmt"
	"math"
)

// Agree prints a value worked out by hand beside the library's, and fails the
// cell if they differ by more than the tolerance.
func Agree(what string, byHand, library, tolerance float64) {
	if !(math.Abs(byHand-library) <= tolerance) {
		Check(fmt.Errorf("%s is %.10g by hand but %.10g in the library: they differ by more than %g", what, byHand, library, tolerance))
	}
	fmt.Printf("%s: %.7g by hand, %.7g in the library\n", what, byHand, library)
}
