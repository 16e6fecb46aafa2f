package garchjump

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// regime is a kind of maximum that these likelihoods have, as rough values for
// returns with unit variance. They override those of ordinary.
type regime map[string]float64

var ordinary = regime{
	"psi_v": 0.03, "psi_s": -0.02, "psi_j": 0.1, "gamma": 3,
	"omega": 0.002, "alpha1": -4.5, "beta1": 0.97, "alpha_a1": 1, "alpha_aj1": -1,
	"alpha2": -8, "beta2": 0.75, "alpha_a2": 6,
	"gamma0": 0.006, "gamma1": 0.95, "gamma2": 0.2, "theta": -0.5, "delta": 1,
}

var regimes = []regime{
	{},
	// Many small jumps, whose slow intensity does the long-run component's work.
	{
		"mu": -0.25, "psi_v": 0.05, "psi_s": 0, "psi_k": 0.06, "omega": 0.01, "alpha1": -8, "beta1": 0.85, "alpha_a1": 4.5, "alpha_aj1": 0,
		"beta2": 0.65, "gamma0": 0.003, "gamma1": 0.997, "gamma2": 0.2, "theta": -0.15, "delta": 0.55,
	},
	// Rare large jumps in short bursts.
	{"omega": 0.005, "alpha1": -4, "beta1": 0.95, "alpha_aj1": 0, "alpha_a2": 5, "gamma0": 0.005, "gamma1": 0.7, "gamma2": 0.3, "theta": -1, "delta": 2},
}

// Starts returns starting values, scaled to the returns: one for each kind of
// maximum that the likelihood is known to have.
func (m *Model) Starts(returns []float64) [][]float64 {
	return m.startsFor(stat.PopStdDev(returns, nil))
}

func (m *Model) startsFor(sd float64) (starts [][]float64) {
	for _, r := range regimes {
		values := maps.Clone(ordinary)
		maps.Copy(values, r)
		if !m.has("beta2") {
			values["omega"], values["alpha1"], values["beta1"], values["alpha_a1"] = 0.01, -3.5, min(values["beta1"], 0.9), 1.2
		}
		starts = append(starts, m.startFrom(values, sd))
	}
	return starts
}

// startFrom fits a regime to the model and to the returns' scale.
func (m *Model) startFrom(values regime, sd float64) []float64 {
	if !m.has("gamma1") {
		values["gamma0"] = values.intensity()
	}
	if !m.has("psi_k") {
		values["mu"] = 0
	}
	values.rescale(sd)
	return m.Embed(values)
}

// Rescaled returns the parameters that describe returns so many times as large.
// It is exact for every model but power, whose prices assume percent.
func (m *Model) Rescaled(params []float64, factor float64) []float64 {
	scaled := slices.Clone(params)
	for i := range min(len(scaled), len(m.params)) {
		scaled[i] *= math.Pow(factor, m.dimension(i))
	}
	return scaled
}

// dimension is the power of the returns' scale with which parameter i grows.
func (m *Model) dimension(i int) float64 {
	if k := m.slots[i] - slots; k >= 0 && m.variables[k].In == model.InMean {
		return 1
	}
	return dimension[m.params[i].Name]
}

// rescale makes the values suit returns that are so many times as large.
func (r regime) rescale(factor float64) {
	for name, power := range dimension {
		r[name] *= math.Pow(factor, power)
	}
}
