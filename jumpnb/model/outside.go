package model

// Variable is an outside variable, such as the VIX or an announcement dummy.
type Variable struct {
	// Name goes into the name of its coefficient: mean_NAME or intensity_NAME.
	Name string
	In   Place
	// Values[t] applies to return number t, counted from 0, and must be known
	// before that day. There may be more values than returns, for forecasts.
	// Past the last one, a filter gives NaN.
	Values []float64
}

// Place is where a variable enters a model.
type Place int

// The places.
const (
	InMean      Place = iota // adds b·x to the expected return
	InIntensity              // multiplies the jump intensity by exp(κ·x), so that it stays positive
)

// String returns "mean" or "intensity".
func (p Place) String() string {
	if p == InIntensity {
		return "intensity"
	}
	return "mean"
}

// Param returns the name of the variable's coefficient.
func (v Variable) Param() string { return v.In.String() + "_" + v.Name }

// Extensible is a Model that takes outside variables.
type Extensible interface {
	Model
	// WithVariables returns the model with these variables in place of any that it had.
	// Their coefficients follow its own parameters, in the order given. The
	// result is Extensible too. It has the same Name, and its Version covers the values.
	WithVariables(variables ...Variable) (Model, error)
}
