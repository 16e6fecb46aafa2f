package garchjump

import (
	"maps"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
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
	sd := stat.PopStdDev(returns, nil)
	var starts [][]float64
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
		values["gamma0"] /= 1 - values["gamma1"]
	}
	if !m.has("psi_k") {
		values["mu"] = 0
	}
	for name, power := range dimension {
		values[name] *= math.Pow(sd, power)
	}
	return m.Embed(values)
}

// randomRegime spans the maxima that indices and stocks have, from a jump a quarter to two a day.
func randomRegime(rng *rand.Rand) regime {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	logBetween := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }

	intensity, jumpShare := logBetween(0.015, 2), between(0.15, 0.6)
	size, lean := math.Sqrt(jumpShare/intensity), between(-0.5, 0.3)
	forgetting := logBetween(0.002, 0.8)
	decay, shortMemory := logBetween(0.004, 0.2), between(0.1, 0.9)
	good1, good2 := decay*(1-jumpShare)*logBetween(0.1, 0.8), logBetween(0.002, 0.08)
	return regime{
		"psi_v": between(0, 0.06), "psi_s": -logBetween(0.005, 0.3), "psi_j": between(0, 0.1), "gamma": 3,
		"omega": decay * (1 - jumpShare) * logBetween(0.05, 0.5), "beta1": 1 - decay, "beta2": shortMemory,
		"alpha1": math.Log(good1), "alpha_a1": between(-0.3, 1.2), "alpha_aj1": between(-3, 0.5),
		"alpha2": math.Log(good2), "alpha_a2": math.Log((1 - shortMemory) * between(0.05, 0.4) / good2), "alpha_aj2": between(-3, 0.5),
		"gamma0": intensity * forgetting, "gamma1": 1 - forgetting, "gamma2": (1 - forgetting) * logBetween(0.03, 0.9),
		"theta": lean * size, "delta": size * math.Sqrt(1-lean*lean),
	}
}
