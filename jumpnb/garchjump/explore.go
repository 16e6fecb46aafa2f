package garchjump

import (
	"maps"
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// exploration says how hard the full search tries: less on a long series, which
// has fewer maxima. They differ in a few parts that hardly depend on one
// another, so it keeps some parts of the best and changes the others.
func (m *Model) exploration(days int, sd float64) mle.Exploration {
	e := mle.Exploration{Round: 16, Rounds: 4}
	switch {
	case days > 10000 || !m.HasIntensity():
		e.Round, e.Rounds = 8, 2
	case days > 3000:
		e.Rounds = 2
	}
	if m.HasIntensity() {
		e.Vary = func(rng *rand.Rand, best []float64) []float64 { return m.vary(dice{rng}, best, sd) }
	}
	return e
}

// dice draws rough values for returns with unit variance.
type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64    { return low + (high-low)*d.Float64() }
func (d dice) logBetween(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

// regime spans the maxima that indices and stocks have.
func (d dice) regime() regime {
	r := regime{"psi_v": d.between(0, 0.06), "psi_s": -d.logBetween(0.005, 0.3), "psi_j": d.between(0, 0.1), "gamma": 3}
	jumpShare := d.between(0.15, 0.6)
	d.jumps(r, jumpShare)
	d.longRun(r, 1-jumpShare)
	d.shortRun(r)
	if d.IntN(2) == 0 {
		d.feedback(r, "1", r.intensity())
		d.feedback(r, "2", r.intensity())
	}
	return r
}

// jumps draws from a jump a quarter to two a day, with the given share of the variance.
func (d dice) jumps(r regime, share float64) {
	intensity, lean := d.logBetween(0.015, 2), d.between(-0.5, 0.3)
	size := math.Sqrt(share / intensity)
	r["theta"], r["delta"] = lean*size, size*math.Sqrt(1-lean*lean)
	d.clustering(r, intensity)
}

func (d dice) clustering(r regime, intensity float64) {
	forgetting := d.logBetween(0.002, 0.8)
	r["gamma0"], r["gamma1"], r["gamma2"] = intensity*forgetting, 1-forgetting, (1-forgetting)*d.logBetween(0.03, 0.9)
}

func (d dice) longRun(r regime, share float64) {
	decay := d.logBetween(0.004, 0.2)
	r["omega"], r["beta1"] = decay*share*d.logBetween(0.05, 0.5), 1-decay
	r["alpha1"], r["alpha_a1"], r["alpha_aj1"] = math.Log(decay*share*d.logBetween(0.1, 0.8)), d.between(-0.3, 1.2), d.between(-3, 0.5)
}

func (d dice) shortRun(r regime) {
	memory, good := d.between(0, 0.9), d.logBetween(0.002, 0.08)
	r["beta2"], r["alpha2"], r["alpha_a2"] = memory, math.Log(good), math.Log((1-memory)*d.between(0.05, 0.4)/good)
	r["alpha_aj2"] = d.between(-3, 0.5)
}

// feedback draws how component 1 or 2 answers a fall: only without a jump, mostly with one, or alike.
func (d dice) feedback(r regime, component string, intensity float64) {
	usual := (1 - r["beta"+component]) * d.between(0.1, 0.6)
	feedback := d.between(-2, 1)
	switch d.IntN(3) {
	case 0:
		feedback = -d.logBetween(3, 30)
		usual *= min(math.Exp(-feedback*intensity/2), 4)
	case 1:
		feedback = d.logBetween(1.5, 8) / (1 + intensity)
		usual *= math.Exp(-feedback * (1 + intensity))
	}
	r["alpha_aj"+component], r["alpha_a"+component] = feedback, math.Log(usual)-r["alpha"+component]
}

func (r regime) intensity() float64 { return r["gamma0"] / (1 - r["gamma1"]) }

// swap exchanges the two components' roles.
func swap(r regime) {
	r["omega"] *= (1 - r["beta2"]) / (1 - r["beta1"])
	for _, name := range []string{"alpha", "beta", "alpha_a", "alpha_aj"} {
		r[name+"1"], r[name+"2"] = r[name+"2"], r[name+"1"]
	}
}

// vary changes two to four parts of the best values.
func (m *Model) vary(d dice, best []float64, sd float64) []float64 {
	r := regime(m.named(best))
	r.rescale(1 / sd)
	before, intensity := maps.Clone(r), min(r.intensity(), 3)
	changes := []func(){
		func() { d.jumps(r, d.between(0.15, 0.6)); r["psi_s"], r["psi_k"], r["mu"] = -0.02, 0, 0 },
		func() { d.longRun(r, 0.6) },
		// Nearly symmetric jumps with a high price of skewness give a premium that moves with the intensity.
		func() {
			r["psi_s"], r["psi_k"], r["mu"], r["theta"] = -d.between(0, 2), 0, 0, r["delta"]*d.between(-0.02, 0.04)
		},
	}
	if m.has("gamma1") {
		changes = append(changes, func() { d.clustering(r, intensity) })
	}
	if m.has("beta2") {
		changes = append(changes, func() { d.shortRun(r) }, func() { swap(r) })
	}
	for _, component := range []string{"1", "2"} {
		if m.has("alpha_aj" + component) {
			changes = append(changes, func() { d.feedback(r, component, intensity) })
		}
	}
	for _, i := range d.Perm(len(changes))[:min(2+d.IntN(3), len(changes))] {
		changes[i]()
	}
	if !m.has("gamma1") && r["gamma0"] != before["gamma0"] {
		r["gamma0"] = r.intensity()
	}
	r.rescale(sd)
	return m.Embed(r)
}
