package mle

import (
	"math"
	"math/rand/v2"
)

// beginAtRandom puts the search on random start number k, which depends on the
// seed and its number alone. Without a way to draw one, it scatters a given start.
func (s *search) beginAtRandom(k int, given [][]float64, draw func(rng *rand.Rand) []float64) {
	const tries = 8
	if draw == nil {
		draw = s.problem.Draw
	}
	if draw == nil {
		x := s.values(s.locate(given[k%len(given)]))
		draw = func(rng *rand.Rand) []float64 { return scatter(s.params, x, rng) }
	}
	rng := rand.New(rand.NewPCG(s.opts.Seed, uint64(k)))
	for range tries {
		if s.at = s.evaluate(s.locate(draw(rng)), true); s.at.defined() {
			break
		}
	}
	s.began = math.Inf(-1)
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
