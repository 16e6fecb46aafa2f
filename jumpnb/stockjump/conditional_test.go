package stockjump

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestDerivativesOfTheConditionalLikelihoods(t *testing.T) {
	s := simulated(300)
	s.Returns[0], s.Returns[100], s.Returns[200], s.Market[200] = math.NaN(), math.NaN(), -25, -20
	s.Likelihood = Conditional
	for _, phi := range [][]float64{nil, {0.6}} {
		s.EstimateCorrelation = phi != nil
		testenv.CheckGradient(t, must(s.problemGiven(trueMarket)), slices.Concat(trueStock, phi), 1e-5)
		testenv.CheckGradient(t, must(s.jointProblem()), slices.Concat(truth, phi), 1e-5)
	}
}

// eve returns a pair with frequent, correlated jumps, and its link for the day.
func eve(phi float64) (*pair, link) {
	x := slices.Clone(truth)
	x[atFloor], x[layerSize+atFloor] = 0.25*(1-x[atMemory]), 0.2*(1-x[layerSize+atMemory])
	p := must(Stock{Correlation: phi}.pair(x, 1.5, 3))
	return p, p.on(0.5, p.marketState)
}

// given returns the stock's density at x given the market's xm, both less their α, and the filtered shocks.
func (p *pair) given(k link, x, xm float64) (float64, Parts) {
	day := &meeting{k, x, xm, p.stockState.variance.Total(), p.stockState.intensity}
	both, by := p.jointDensity(day)
	market, _ := p.market.mixture.At(xm, k.h, k.lambda, nil)
	return math.Exp(both.Log() - market.Log()), by.filtered(day)
}

func TestTheConditionalDensityIntegratesToOne(t *testing.T) {
	const step = 0.25
	for _, phi := range []float64{-1, 0, 0.6, 1} {
		p, k := eve(phi)
		for _, xm := range []float64{0, 1.5, -7, -60} {
			total := 0.0
			for x := -150.0; x < 150; x += step {
				f, _ := p.given(k, x, xm)
				total += f * step
			}
			// The chance of more than five own jumps is 7.5e-8.
			if !(math.Abs(total-1) < 2e-7) {
				t.Errorf("φ = %v, market at %v: the density integrates to %.9f", phi, xm, total)
			}
		}
	}
}

// The simulator builds the shocks one by one, and knows nothing of the density's formula.
func TestTheConditionalDensityAndFilterAgreeWithTheSimulator(t *testing.T) {
	const draws, xm, step = 100000, -3.5, 0.02
	p, k := eve(0.8)
	edges := []float64{-40, -7, -4, -2, 0, 40}
	list := func(s Parts) [5]float64 {
		return [5]float64{1, s.SystematicDiffusive, s.SystematicJump, s.IdiosyncraticDiffusive, s.IdiosyncraticJump}
	}
	// For each range of the return: its probability, and each shock's expectation over it.
	var exact, sums, squares [5][5]float64
	for x := edges[0] + step/2; x < edges[5]; x += step {
		f, shocks := p.given(k, x, xm)
		for i, v := range list(shocks) {
			exact[sort.SearchFloat64s(edges, x)-1][i] += f * v * step
		}
	}
	rng, centre := rand.New(rand.NewPCG(2, 2)), p.market.law(&p.marketState, systematic{}).Centre
	for range draws {
		shocks := p.draw(k, centre+xm, rng)
		bin := sort.SearchFloat64s(edges, shocks.Total()) - 1
		for i, v := range list(shocks) {
			sums[bin][i] += v / draws
			squares[bin][i] += v * v / draws
		}
	}
	for bin := range exact {
		for i, want := range exact[bin] {
			got := sums[bin][i]
			if se := math.Sqrt((squares[bin][i] - got*got) / draws); !(math.Abs(got-want) < 4*se) {
				t.Errorf("range %d, moment %d: simulated %.5f with error %.5f, exact %.5f", bin, i, got, se, want)
			}
		}
	}
}

func TestTheConditionalLikelihoodRecoversTheExposures(t *testing.T) {
	s := Stock{Market: must(Market{}.Simulate(trueMarket, 5000, 8)), Spread: make([]float64, 5000), Correlation: 0.7}
	x := slices.Clone(truth)
	x[layerSize+atP1] = 1
	s = must(s.Simulate(x, 9))
	s.Likelihood, s.EstimateCorrelation, s.Correlation = Conditional, true, 0
	fit := must(s.FitGiven(trueMarket, mle.Options{}, s.Starts()[1]))
	for name, want := range map[string]struct{ value, widestError float64 }{"beta1": {-0.3, 0.06}, "p1": {1, 0.9}, "phi": {0.7, 0.12}} {
		if e, _ := fit.Named(name); !(math.Abs(e.Value-want.value) < 3*e.SE && e.SE < want.widestError) {
			t.Errorf("%s: %.3f with error %.3f, truth %v", name, e.Value, e.SE, want.value)
		}
	}
}

func TestLikelihoodsHaveNames(t *testing.T) {
	for name, want := range map[string]Likelihood{"Paper": Marginal, Marginal.String(): Marginal, " conditional": Conditional, Conditional.String(): Conditional} {
		if got, err := ParseLikelihood(name); got != want || err != nil {
			t.Errorf("%q is read as %v, %v", name, got, err)
		}
	}
	if _, err := ParseLikelihood("joint"); err == nil || !strings.Contains(err.Error(), "conditional") {
		t.Errorf("an unknown name gives %v", err)
	}
}
