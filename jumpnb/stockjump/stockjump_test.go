package stockjump

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

var (
	trueMarket = []float64{2.5, 0.002, 0.97, -4.8, -1, 1, 0.8, -4.5, -0.3, 2.3, 0.002, 0.98, 0.15, -0.4, 1.3}
	trueStock  = []float64{2, 0.02, 0.94, -4.2, -1, 0.8, 0.5, -3.5, -0.2, 0.8, 0.002, 0.98, 0.15, 0.3, 2.5, -0.3, 0.2, 0.5, -0.6}
	truth      = slices.Concat(trueMarket, trueStock)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func simulated(days int) Stock {
	s := Stock{Market: must(Market{}.Simulate(trueMarket, days, 5)), Correlation: 0.4}
	for t := range days {
		s.Spread = append(s.Spread, 1.5+math.Sin(float64(t/21)/3))
	}
	return must(s.Simulate(truth, 6))
}

func TestDerivativesOfAllThreeLikelihoods(t *testing.T) {
	s := simulated(700)
	s.Returns[0], s.Returns[300], s.Returns[400], s.Market[400] = math.NaN(), math.NaN(), -25, -20
	market, joint, given := must(Market{}.problem(s.Market)), must(s.jointProblem()), must(s.problemGiven(trueMarket))
	sum := 0.0
	for i, c := range []struct {
		problem mle.Problem
		x       []float64
	}{{market, trueMarket}, {given, trueStock}, {joint, truth}} {
		testenv.CheckGradient(t, c.problem, c.x, 1e-5)
		if value := c.problem.LogLik(mle.Working(c.problem.Params, c.x), nil); i == 2 && math.Abs(value-sum) > 1e-8 {
			t.Errorf("the joint likelihood is %v, and its two parts add up to %v", value, sum)
		} else {
			sum += value
		}
	}
}

func TestSimulatedParametersAreRecovered(t *testing.T) {
	s := simulated(30000)
	market := must(Market{}.Fit(s.Market, mle.Options{}, Market{}.Starts(s.Market)[0]))
	own := must(s.FitGiven(market.Values(), mle.Options{SkipErrors: true}, s.Starts()[1]))
	joint := must(s.FitJoint(mle.Options{}, slices.Concat(market.Values(), own.Values())))
	if !joint.Converged || joint.LogLik < market.LogLik+own.LogLik {
		t.Errorf("joint %v, two-step %v. %v", joint.LogLik, market.LogLik+own.LogLik, joint.Doubts())
	}
	for i, e := range joint.Estimates {
		if !(math.Abs(e.Value-truth[i]) < 3.5*e.SE) {
			t.Errorf("%s: %.4f with error %.4f, truth %g", e.Name, e.Value, e.SE, truth[i])
		}
	}
}

func TestTheFourPartsAddUpAndNoneLooksAhead(t *testing.T) {
	s := simulated(600)
	decompose := func() []Day { return must(s.pair(truth, 1, 3)).decompose(s, 0) }
	before := decompose()
	for _, d := range before {
		if gap := d.Alpha + d.Filtered.Total() - s.Returns[d.Index]; math.Abs(gap) > 1e-12 {
			t.Fatalf("day %d misses its return by %v", d.Index, gap)
		}
	}
	s.Returns[400], s.Market[400] = 9, -7
	after := decompose()
	if !slices.Equal(before[:400], after[:400]) || before[400].Premium != after[400].Premium || before[401].Premium == after[401].Premium {
		t.Error("the premia must depend on all earlier returns, and on no other")
	}
}

// Risks are large here, so that a wrong term in α would stand out from the simulation's error.
func TestThePricingKernelPricesTheMarketAndTheStock(t *testing.T) {
	x := slices.Clone(truth)
	for from, jumps := range map[int][3]float64{0: {0.6, -6, 9}, layerSize: {0.4, 4, 12}} {
		x[from+atFloor], x[from+atTheta], x[from+atDelta] = jumps[0]*(1-x[from+atMemory]), jumps[1], jumps[2]
	}
	const draws, correlation = 400000, 0.7
	p, rng := must(Stock{Correlation: correlation}.pair(x, 200, 300)), rand.New(rand.NewPCG(1, 1))
	k, marketLaw := p.on(1, p.marketState), p.market.law(&p.marketState, systematic{})
	alpha := p.stock.law(&p.stockState, p.added(k)).Centre
	kernel, market, stock := make([]float64, draws), make([]float64, draws), make([]float64, draws)
	for i := range kernel {
		r, _ := marketLaw.Draw(rng)
		shocks := p.draw(k, r, rng)
		kernel[i] = math.Exp(-(p.market.price*(r-marketLaw.Centre) + p.stock.price*(shocks.IdiosyncraticDiffusive+shocks.IdiosyncraticJump)) / 100)
		market[i], stock[i] = math.Exp(r/100), math.Exp((alpha+shocks.Total())/100)
	}
	day := p.decompose(Stock{Market: []float64{0}, Returns: []float64{0}, Spread: []float64{1}}, 0)[0]
	for name, got := range map[string]float64{
		"E[M e^R] of the market": stat.Mean(market, kernel), "E[M e^R] of the stock": stat.Mean(stock, kernel),
		"E[e^R] over the four premia": stat.Mean(stock, nil) / math.Exp(day.Premium.Total()/100),
	} {
		if math.Abs(got-1) > 1.5e-3 {
			t.Errorf("%s is %.5f", name, got)
		}
	}
}
