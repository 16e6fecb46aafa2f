package forecast

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Law describes the sum of the returns up to a horizon, and the horizon's last day.
type Law struct {
	Mean, Variance, Skewness, Kurtosis float64
	JumpProbability                    float64
	// VaRError is the standard error that simulation leaves in VaR.
	VaR, Shortfall, VaRError float64
	// DayVariance and DayJumpProbability are the expected one-day forecasts for the last day.
	DayVariance, DayJumpProbability float64
	// Guarded is the share of paths on which a Guard cut a return before the last day.
	Guarded float64
}

// Stream returns one of a seed's independent random streams.
func Stream(seed uint64, index int) *rand.Rand {
	// Mixing keeps neighbouring seeds and indices from giving related PCG states.
	mix := func(x uint64) uint64 {
		x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
		x = (x ^ x>>27) * 0x94d049bb133111eb
		return x ^ x>>31
	}
	high := mix(seed + 0x9e3779b97f4a7c15)
	return rand.New(rand.NewPCG(high, mix(high+uint64(index)+1)))
}

// batch paths share a stream, so that results do not depend on the number of cores.
const batch = 250

// exploded is beyond any return that means anything, in percent or in decimals.
const exploded = 1e4

// Ahead returns the laws at horizons 1 to days. The first is exact, and the
// others come from simulated paths. It calls step after each day.
func Ahead(origin model.Filter, days, paths int, level float64, seed uint64, step func()) ([]Law, error) {
	m := origin.Moments()
	first := Law{Mean: m.Mean, Variance: m.Variance, Skewness: m.Skewness, Kurtosis: m.Kurtosis,
		JumpProbability: m.JumpProbability, DayVariance: m.Variance, DayJumpProbability: m.JumpProbability}
	if first.VaR, first.Shortfall = Tail(origin, level); math.IsNaN(first.VaR) {
		return nil, fmt.Errorf("the model has no forecast after the last day, where its variance is %g: check the last returns, or fit it again", m.Variance)
	}
	laws := []Law{first}
	if days == 1 {
		return laws, nil
	}

	filters := make([]model.Filter, paths)
	for i := range filters {
		filters[i] = origin.Clone()
	}
	var streams []*rand.Rand
	for range slices.Chunk(filters, batch) {
		streams = append(streams, Stream(seed, len(streams)))
	}
	sum, jumped, guarded := make([]float64, paths), make([]float64, paths), make([]float64, paths)
	var powers [4]float64 // E[sum], E[sum²], E[sum³] and E[sum⁴]
	for day := 1; day <= days; day++ {
		totals, law := make([]expectations, len(streams)), Law{Guarded: stat.Mean(guarded, nil)}
		parallel.For(len(streams), func(b int) {
			for i := b * batch; i < min(paths, (b+1)*batch); i++ {
				totals[b].add(sum[i], filters[i].Moments())
				r, jumps := filters[i].Draw(streams[b])
				if sum[i] += r; jumps > 0 {
					jumped[i] = 1
				}
				if day < days && math.Abs(r) < exploded {
					filters[i].Observe(r, nil)
					if g, ok := filters[i].(*Guard); ok && g.Acted {
						guarded[i] = 1
					}
				}
			}
		})
		if slices.ContainsFunc(sum, func(r float64) bool { return !(math.Abs(r) < exploded) }) {
			return nil, fmt.Errorf("a simulated path exploded on day %d, so these estimates are not stationary: forecast fewer days, or use another model", day)
		}
		n := float64(paths)
		law.JumpProbability = stat.Mean(jumped, nil)
		for _, t := range totals {
			floats.AddScaled(powers[:], 1/n, t.growth[:])
			law.DayVariance, law.DayJumpProbability = law.DayVariance+t.variance/n, law.DayJumpProbability+t.chance/n
		}
		if step(); day > 1 {
			law.setMoments(powers)
			law.setTail(sum, level)
			laws = append(laws, law)
		}
	}
	return laws, nil
}

// expectations totals the exact one-day moments over paths. Averaging those, and
// not the draws, counts jumps too rare to be drawn, and leaves NaN a moment that does not exist.
type expectations struct {
	growth           [4]float64 // E[(s + R)ᵏ] - sᵏ, where s is a path's sum so far
	variance, chance float64
}

func (e *expectations) add(s float64, m model.Moments) {
	c, v := s+m.Mean, m.Variance
	third, fourth := m.Skewness*v*math.Sqrt(v), m.Kurtosis*v*v
	e.growth[0] += m.Mean
	e.growth[1] += c*c + v - s*s
	e.growth[2] += c*c*c + 3*c*v + third - s*s*s
	e.growth[3] += c*c*c*c + 6*c*c*v + 4*c*third + fourth - s*s*s*s
	e.variance, e.chance = e.variance+v, e.chance+m.JumpProbability
}

func (law *Law) setMoments(powers [4]float64) {
	m := powers[0]
	law.Mean, law.Variance = m, powers[1]-m*m
	law.Skewness = (powers[2] - 3*m*powers[1] + 2*m*m*m) / math.Pow(law.Variance, 1.5)
	law.Kurtosis = (powers[3] - 4*m*powers[2] + 6*m*m*powers[1] - 3*m*m*m*m) / (law.Variance * law.Variance)
}

func (law *Law) setTail(draws []float64, level float64) {
	x, n := slices.Sorted(slices.Values(draws)), float64(len(draws))
	// The rank of the true quantile is binomial, which gives the error of its estimate.
	tail, spread := int(math.Round(level*n)), int(math.Ceil(math.Sqrt(n*level*(1-level))))
	law.VaR, law.Shortfall = -(x[tail-1]+x[tail])/2, -stat.Mean(x[:tail], nil)
	law.VaRError = (x[tail+spread] - x[tail-spread]) / 2
}
