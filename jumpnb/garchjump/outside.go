package garchjump

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// WithVariables returns the model with outside variables x, in place of any that it had:
//
//	m = (the model's premium) + Σ b x
//	λ = g λ*,   g = exp(Σ κ x),   λ* ← γ₀ + γ₁λ* + γ₂(E[N | r]/g - λ*)
//
// The intensity is then positive for any κ, and γ₀/(1-γ₁) is its long-run mean at x = 0.
func (m *Model) WithVariables(variables ...model.Variable) (model.Model, error) {
	for i, v := range variables {
		bad := slices.IndexFunc(v.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
		switch {
		case v.Name == "":
			return nil, errors.New("an outside variable has no name: give it one, such as vix")
		case v.In != model.InMean && v.In != model.InIntensity:
			return nil, fmt.Errorf("%s must enter the mean or the intensity", v.Name)
		case v.In == model.InIntensity && !m.HasIntensity():
			return nil, fmt.Errorf("%s has no jumps, so %s cannot enter their intensity: choose a model with jumps", m.Name(), v.Name)
		case slices.ContainsFunc(variables[:i], func(w model.Variable) bool { return w.Param() == v.Param() }):
			return nil, fmt.Errorf("two variables in the %v are named %s: give each its own name", v.In, v.Name)
		case len(v.Values) == 0:
			return nil, fmt.Errorf("%s has no values: give one for each return", v.Name)
		case bad >= 0:
			return nil, fmt.Errorf("value number %d of %s is %v: give a value for each return, or shorten the sample", bad+1, v.Name, v.Values[bad])
		}
	}
	variables = slices.Clone(variables)
	for i := range variables {
		variables[i].Values = slices.Clone(variables[i].Values)
	}
	return m.with(variables), nil
}

// with puts the variables in the slots after the model's own. It leaves out those that have nowhere to enter.
func (m *Model) with(variables []model.Variable) *Model {
	own := len(m.params) - len(m.variables)
	extended := &Model{name: m.name, form: m.form, params: m.params[:own:own], slots: m.slots[:own:own]}
	for _, v := range variables {
		if v.In == model.InIntensity && !m.HasIntensity() {
			continue
		}
		extended.slots = append(extended.slots, slots+len(extended.variables))
		extended.params, extended.variables = append(extended.params, coefficientOf(v, len(v.Values))), append(extended.variables, v)
		extended.digest = cache.Key(extended.digest, v.Param(), cache.Floats(v.Values))
	}
	return extended
}

// coefficientOf declares a variable's coefficient, for returns with unit variance, from the variable's spread over so many days.
func coefficientOf(v model.Variable, days int) mle.Param {
	values := v.Values[:days]
	mean := stat.Mean(values, nil)
	spread := max(slices.Max(values)-mean, mean-slices.Min(values))
	if spread <= 1e-12*math.Abs(mean) {
		spread = cmp.Or(math.Abs(mean), 1)
	}
	// A name is the user's text, and a symbol is markup.
	words := strings.FieldsFunc(v.Name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	letter, reach := "b", 100.0
	if v.In == model.InIntensity {
		letter, reach = "κ", 20
	}
	symbol := letter + "_{" + strings.Join(words, " ") + "}"
	return mle.Param{Name: v.Param(), Symbol: symbol, Lower: -reach / spread, Upper: reach / spread, Scale: 2 / spread, Limits: mle.BothEnds}
}

func (m *Model) checkVariables(days int) error {
	for _, v := range m.variables {
		if len(v.Values) < days {
			return fmt.Errorf("%s has %d values for %d returns: give one for each return", v.Name, len(v.Values), days)
		}
	}
	return nil
}

// outside is what the variables do to one day: they add shift to the premium, and multiply the intensity by tilt.
type outside struct{ shift, tilt float64 }

// outsideOn is NaN on a day past the variables' end.
func (c *coefficients) outsideOn(t int) outside {
	if len(c.variables) == 0 {
		return outside{0, 1}
	}
	return c.sumVariables(t)
}

func (c *coefficients) sumVariables(t int) outside {
	var sums [2]float64
	for k, v := range c.variables {
		if t >= len(v.Values) {
			return outside{math.NaN(), math.NaN()}
		}
		sums[v.In] += c.loadings[k] * v.Values[t]
	}
	return outside{sums[model.InMean], math.Exp(sums[model.InIntensity])}
}

// meanTilt returns the mean of the intensity's multiplier over so many days, with
// its gradient, as a function of the working values. It is nil if there is none.
func (m *Model) meanTilt(days int) func(z []float64) (float64, []float64) {
	if !slices.ContainsFunc(m.variables, func(v model.Variable) bool { return v.In == model.InIntensity }) {
		return nil
	}
	own := len(m.params) - len(m.variables)
	return func(z []float64) (mean float64, gradient []float64) {
		c := coefficients{variables: m.variables, loadings: z[own:]}
		gradient = make([]float64, len(z))
		for t := range days {
			share := c.sumVariables(t).tilt / float64(days)
			mean += share
			for k, v := range m.variables {
				if v.In == model.InIntensity {
					gradient[own+k] += share * v.Values[t]
				}
			}
		}
		return mean, gradient
	}
}
