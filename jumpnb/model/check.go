package model

import (
	"errors"
	"fmt"
	"math"
)

// CheckReturns refuses returns that no model can be fitted to, and gives their
// mean and population variance.
func CheckReturns(returns []float64, fewest int) (mean, variance float64, err error) {
	constant := true
	for t, r := range returns {
		if math.IsNaN(r) || math.IsInf(r, 0) {
			return 0, 0, fmt.Errorf("return number %d is %v: remove that day or mend its value", t+1, r)
		}
		mean += r
		constant = constant && math.Abs(r-returns[0]) <= 1e-9*math.Abs(r)
	}
	if len(returns) < fewest {
		return 0, 0, &TooShortError{Have: len(returns), Need: fewest}
	}
	if constant {
		return 0, 0, errors.New("the returns are constant, so there is no variance to model: check the file and its column")
	}
	mean /= float64(len(returns))
	for _, r := range returns {
		variance += (r - mean) * (r - mean)
	}
	return mean, variance / float64(len(returns)), nil
}

// TooShortError says that a series has too few returns for a model.
type TooShortError struct{ Have, Need int }

func (e *TooShortError) Error() string {
	return fmt.Sprintf("there are %d returns, and the model needs at least %d: use a longer sample or wider dates", e.Have, e.Need)
}

// Unavailable makes an exhibit show this as a notice.
func (*TooShortError) Unavailable() {}
