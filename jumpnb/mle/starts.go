package mle

import (
	"math"
	"math/rand/v2"
)

// begin puts the search on start number k: a given one, or a random one after
// those. A random start depends on the seed and its number alone, so a search
// from more starts includes one from fewer.
func (s *search) begin(k int, given [][]float64) {
	if k < len(given) {
		s.at = s.evaluate(s.locate(given[k]), true)
		return
	}
	const tries = 8
	rng := rand.New(rand.NewPCG(s.opts.Seed, uint64(k-len(given))))
	for range tries {
		var x []float64
		if s.problem.Draw != nil {
			x = s.problem.Draw(rng)
		} else {
			x = scatter(s.params, s.values(s.locate(given[k%len(given)])), rng)
		}
		if s.at = s.evaluate(s.locate(x), true); s.at.defined() {
			return
		}
	}
}

// scatter moves each working value at random: by a share of its Scale or, near a bound, of its distance from that.
func scatter(params []Param, x []float64, rng *rand.Rand) []float64 {
	z := Working(params, x)
	for i, p := range params {
		scale, shock := p.scale(), rng.NormFloat64()
		away := func(distance float64) float64 { return max(distance, scale/1000) * math.Exp(shock) }
		switch below, above := z[i]-p.Lower, p.Upper-z[i]; {
		case below <= above && below < scale:
			z[i] = p.Lower + away(below)
		case above < scale:
			z[i] = p.Upper - away(above)
		default:
			z[i] += 0.3 * scale * shock
		}
		z[i] = min(max(z[i], p.Lower), p.Upper)
	}
	x, _ = natural(params, z)
	return x
}
