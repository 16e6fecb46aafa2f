package mle

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Param declares one parameter. Starts and results are in the parameter's own
// terms. The search, the bounds and Problem.LogLik use its working value,
// which is the same unless Link says otherwise.
type Param struct {
	// Name is the key in starts and JSON, and Symbol is the paper's, in Unicode.
	Name, Symbol string
	// Lower and Upper bound the working value.
	Lower, Upper float64
	// Scale is a large but plausible change in the working value. It restrains
	// steps where the likelihood is flat. Zero means a tenth of Upper - Lower.
	Scale float64
	Link  Link
	// Other is the position of the earlier parameter that ExpSum or Ratio refers to.
	Other int
}

// Link maps a parameter x to its working value. It turns a constraint between
// two parameters, or a maximum at minus infinity, into a plain bound.
type Link int

// The links. y is the parameter at position Param.Other.
const (
	Identity Link = iota // x
	Exp                  // exp(x)
	ExpSum               // exp(x + y)
	Ratio                // x / y
)

func (p Param) scale() float64 {
	if p.Scale > 0 {
		return p.Scale
	}
	if width := p.Upper - p.Lower; !math.IsInf(width, 0) {
		return width / 10
	}
	return 1
}

// Ordered lists named values in the order of params. Each parameter must be given, and no other.
func Ordered(params []Param, values map[string]float64) ([]float64, error) {
	x, names := make([]float64, len(params)), make([]string, len(params))
	var absent []string
	for i, p := range params {
		v, ok := values[p.Name]
		if x[i], names[i] = v, p.Name; !ok {
			absent = append(absent, p.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("there is no parameter %q: the names are %s", name, strings.Join(names, ", "))
		}
	}
	if absent != nil {
		return nil, fmt.Errorf("give a value for %s too", strings.Join(absent, ", "))
	}
	return x, nil
}

// Working returns the working values of the parameters x.
func Working(params []Param, x []float64) []float64 {
	z := make([]float64, len(x))
	for i, p := range params {
		switch p.Link {
		case Identity:
			z[i] = x[i]
		case Exp:
			z[i] = math.Exp(x[i])
		case ExpSum:
			z[i] = math.Exp(x[i] + x[p.Other])
		case Ratio:
			if x[i] != 0 {
				z[i] = x[i] / x[p.Other]
			}
		}
	}
	return z
}

// natural inverts Working. Row i of the Jacobian is the gradient of x[i].
func natural(params []Param, z []float64) (x []float64, jacobian square) {
	x, jacobian = make([]float64, len(z)), newSquare(len(z))
	for i, p := range params {
		var own, other float64
		switch p.Link {
		case Identity:
			x[i], own = z[i], 1
		case Exp:
			x[i], own = math.Log(z[i]), 1/z[i]
		case ExpSum:
			x[i], own, other = math.Log(z[i])-x[p.Other], 1/z[i], -1
		case Ratio:
			x[i], own, other = z[i]*x[p.Other], x[p.Other], z[i]
		}
		for j := range i {
			jacobian[i][j] = other * jacobian[p.Other][j]
		}
		jacobian[i][i] = own
	}
	return x, jacobian
}
