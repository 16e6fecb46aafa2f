package garchjump

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/outside"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// WithVariables returns the model with outside variables x, in place of any that it had:
//
//	m = (the model's premium) + Σ b x
//	λ = g λ*,   g = exp(Σ κ x),   λ* ← γ₀ + γ₁λ* + γ₂(E[N | r]/g - λ*)
//
// The intensity is then positive for any κ, and γ₀/(1-γ₁) is its long-run mean at x = 0.
func (m *Model) WithVariables(variables ...model.Variable) (model.Model, error) {
	checked, err := outside.New(variables)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(checked, m.cannotTake); i >= 0 {
		return nil, fmt.Errorf("%s has no jumps, so %s cannot enter their intensity: choose a model with jumps", m.Name(), checked[i].Name)
	}
	return m.with(checked), nil
}

func (m *Model) cannotTake(v model.Variable) bool {
	return v.In == model.InIntensity && !m.HasIntensity()
}

// with puts the variables in the slots after the model's own. It leaves out those that have nowhere to enter.
func (m *Model) with(variables outside.Variables) *Model {
	own := len(m.params) - len(m.variables)
	extended := &Model{name: m.name, form: m.form, slots: m.slots[:own:own]}
	for _, v := range variables {
		if !m.cannotTake(v) {
			extended.slots, extended.variables = append(extended.slots, slots+len(extended.variables)), append(extended.variables, v)
		}
	}
	extended.params, extended.digest = slices.Concat(m.params[:own], extended.variables.Params(math.MaxInt, 1)), extended.variables.Digest()
	return extended
}

func (c *coefficients) outsideOn(t int) outside.Effect { return c.variables.On(t, c.loadings) }
