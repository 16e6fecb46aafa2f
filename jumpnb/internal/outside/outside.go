// Package outside is what the models that take outside variables x share. They
// add Σ b x to the mean, and multiply the jump intensity by exp(Σ κ x).
package outside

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

// Variables are a model's outside variables, in the order of their coefficients.
type Variables []model.Variable

// New checks the variables and copies them.
func New(variables []model.Variable) (Variables, error) {
	vs := slices.Clone(variables)
	for i, v := range vs {
		bad := slices.IndexFunc(v.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
		switch {
		case v.Name == "":
			return nil, errors.New("an outside variable has no name: give it one, such as vix")
		case v.In != model.InMean && v.In != model.InIntensity:
			return nil, fmt.Errorf("%s must enter the mean or the intensity", v.Name)
		case slices.ContainsFunc(vs[:i], func(w model.Variable) bool { return w.Param() == v.Param() }):
			return nil, fmt.Errorf("two variables in the %v are named %s: give each its own name", v.In, v.Name)
		case len(v.Values) == 0:
			return nil, fmt.Errorf("%s has no values: give one for each return", v.Name)
		case bad >= 0:
			return nil, fmt.Errorf("value number %d of %s is %v: give a value for each return, or shorten the sample", bad+1, v.Name, v.Values[bad])
		}
		vs[i].Values = slices.Clone(v.Values)
	}
	return vs, nil
}

// Digest covers the names and values, for cache keys.
func (vs Variables) Digest() (digest string) {
	for _, v := range vs {
		digest = cache.Key(digest, v.Param(), cache.Floats(v.Values))
	}
	return digest
}

// Cover is an error unless each variable has a value for so many days.
func (vs Variables) Cover(days int) error {
	for _, v := range vs {
		if len(v.Values) < days {
			return fmt.Errorf("%s has %d values for %d returns: give one for each return", v.Name, len(v.Values), days)
		}
	}
	return nil
}

// Params declares the coefficients. The limits of the search follow the returns'
// standard deviation, and each variable's spread over at most so many days.
func (vs Variables) Params(days int, sd float64) []mle.Param {
	params := make([]mle.Param, len(vs))
	for k, v := range vs {
		values := v.Values[:min(days, len(v.Values))]
		mean := stat.Mean(values, nil)
		spread := max(slices.Max(values)-mean, mean-slices.Min(values))
		if spread <= 1e-12*math.Abs(mean) {
			spread = cmp.Or(math.Abs(mean), 1)
		}
		letter, reach, unit := "b", 100.0, sd/spread
		if v.In == model.InIntensity {
			letter, reach, unit = "κ", 20, 1/spread
		}
		// A name is the user's text, and a symbol is markup.
		words := strings.FieldsFunc(v.Name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		symbol := letter + "_{" + strings.Join(words, " ") + "}"
		params[k] = mle.Param{Name: v.Param(), Symbol: symbol, Lower: -reach * unit, Upper: reach * unit, Scale: 2 * unit, Limits: mle.BothEnds}
	}
	return params
}

// Effect is what the variables do to one day: they add Shift to the mean, and multiply the intensity by Tilt.
type Effect struct{ Shift, Tilt float64 }

// On returns the effect on day t, which is NaN past the variables' end.
func (vs Variables) On(t int, coefficients []float64) Effect {
	if len(vs) == 0 {
		return Effect{0, 1}
	}
	var sums [2]float64
	for k, v := range vs {
		if t >= len(v.Values) {
			return Effect{math.NaN(), math.NaN()}
		}
		sums[v.In] += coefficients[k] * v.Values[t]
	}
	return Effect{sums[model.InMean], math.Exp(sums[model.InIntensity])}
}

// MeanTilt is for mle.Intensity.Factor: the mean Tilt over so many days, as a function
// of working values that end with the coefficients. It is nil if no variable enters the intensity.
func (vs Variables) MeanTilt(days int) func(z []float64) (mean float64, gradient []float64) {
	if !slices.ContainsFunc(vs, func(v model.Variable) bool { return v.In == model.InIntensity }) {
		return nil
	}
	return func(z []float64) (mean float64, gradient []float64) {
		own := len(z) - len(vs)
		gradient = make([]float64, len(z))
		for t := range days {
			share := vs.On(t, z[own:]).Tilt / float64(days)
			mean += share
			for k, v := range vs {
				if v.In == model.InIntensity {
					gradient[own+k] += share * v.Values[t]
				}
			}
		}
		return mean, gradient
	}
}
