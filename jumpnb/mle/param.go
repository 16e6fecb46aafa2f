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
	// Lower and Upper bound the working value. If they are equal, it is fixed.
	Lower, Upper float64
	// Scale is a large but plausible change in the working value. It restrains
	// steps where the likelihood is flat. Zero means a tenth of Upper - Lower.
	Scale float64
	Link  Link
	// Other is the position of the earlier parameter that ExpSum, Ratio or Sum refers to.
	Other int
	// Limits names the bounds that only keep the search within reason. The
	// others are restrictions of the model's theory.
	Limits Ends
	// Pole, unless 0, is a working value outside the bounds, in whose distance
	// the search steps by factors: 1 for a persistence, or just below 0 for a
	// coefficient that may be tiny. It changes the speed, and not the maximum.
	Pole float64
}

// Ends is a set of the ends of a range.
type Ends int

// The ends.
const (
	LowerEnd Ends = 1 << iota
	UpperEnd
	BothEnds = LowerEnd | UpperEnd
)

// Link maps a parameter x to its working value. It turns a constraint between
// two parameters, or a maximum at minus infinity, into a plain bound.
type Link int

// The links. y is the parameter at position Param.Other.
const (
	Identity Link = iota // x
	Exp                  // exp(x)
	ExpSum               // exp(x + y)
	Ratio                // x / y
	Sum                  // x + y
)

func (p Param) scale() float64 {
	if p.Scale > 0 {
		return p.Scale
	}
	if width := p.Upper - p.Lower; width > 0 && !math.IsInf(width, 0) {
		return width / 10
	}
	return 1
}

// relative reports whether the working value depends on another parameter.
func (p Param) relative() bool { return p.Link == ExpSum || p.Link == Ratio || p.Link == Sum }

func (p Param) exponential() bool { return p.Link == Exp || p.Link == ExpSum }

func (p Param) ends() [2]end {
	ends := [2]end{{at: p.Lower}, {at: p.Upper}}
	if p.Limits&LowerEnd != 0 || p.exponential() && p.Lower <= vanishing {
		ends[low].kind = ofSearch
	}
	if p.Limits&UpperEnd != 0 {
		ends[high].kind = ofSearch
	}
	return ends
}

// vanishing is an exponential so small that it stands for zero.
const vanishing = 1e-6

// widest is how far a restriction may move a limit of the search: anywhere,
// but not across zero if the whole range is on one side of it.
func (p Param) widest(side int) float64 {
	if side == low && p.Lower >= 0 || side == high && p.Upper <= 0 {
		return 0
	}
	return math.Inf(2*side - 1)
}

// own inverts the links Identity and Exp.
func (p Param) own(z float64) float64 {
	if p.Link == Exp {
		return math.Log(z)
	}
	return z
}

func position(params []Param, name string) int {
	return slices.IndexFunc(params, func(p Param) bool { return p.Name == name })
}

func unknownName(params []Param, name string) error {
	names := make([]string, len(params))
	for i, p := range params {
		names[i] = p.Name
	}
	return fmt.Errorf("there is no parameter %q: the names are %s", name, strings.Join(names, ", "))
}

// Ordered lists named values in the order of params. Each parameter must be given, and no other.
func Ordered(params []Param, values map[string]float64) ([]float64, error) {
	x := make([]float64, len(params))
	var absent []string
	for i, p := range params {
		v, ok := values[p.Name]
		if x[i] = v; !ok {
			absent = append(absent, p.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if position(params, name) < 0 {
			return nil, unknownName(params, name)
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
		case Sum:
			z[i] = x[i] + x[p.Other]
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
		case Sum:
			x[i], own, other = z[i]-x[p.Other], 1, -1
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
