package stockjump

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// onTicks rounds the log price to a grid, as an illiquid stock's is.
func onTicks(returns []float64, tick float64) (rounded []float64) {
	owed := 0.0
	for _, r := range returns {
		move := tick * math.Round((owed+r)/tick)
		rounded, owed = append(rounded, move), owed+r-move
	}
	return rounded
}

// spike is a layer whose diffusion sits on the zero returns, while its jumps make all other days.
func spike(sd float64) []float64 {
	return regime{0.5, 1e-4, 0.1, -12, 0, 0, 0.1, -12, 0, 0, 0.5, 0.1, 0.01, 0, 1.3}.scaled(sd)
}

func TestAVarianceThatCollapsesOnZeroReturnsIsNoResult(t *testing.T) {
	s := simulated(400)
	s.Returns = onTicks(s.Returns, 1.5)
	own, short := append(spike(2), -5, 0, -5, 0), mle.Options{MaxIterations: 45, SkipErrors: true}
	conditional, stale := s, s
	conditional.Likelihood, stale.Market = Conditional, onTicks(s.Market, 1)
	for name, fit := range map[string]func() (*mle.Result, error){
		"market":         func() (*mle.Result, error) { return Market{}.Fit(s.Returns, short, spike(2)) },
		"two-step":       func() (*mle.Result, error) { return s.FitGiven(trueMarket, short, own) },
		"conditional":    func() (*mle.Result, error) { return conditional.FitGiven(trueMarket, short, own) },
		"joint":          func() (*mle.Result, error) { return s.FitJoint(short, slices.Concat(trueMarket, own)) },
		"for the market": func() (*mle.Result, error) { return stale.FitJoint(short, slices.Concat(spike(1), trueStock)) },
	} {
		_, err := fit()
		if _, ok := errors.AsType[*mle.RejectedError](err); !ok || !strings.Contains(err.Error(), "zero returns") {
			t.Errorf("%s: %v", name, err)
		} else if strings.Contains(err.Error(), "for the market") != (name == "for the market") {
			t.Errorf("%s blames the wrong series: %v", name, err)
		}
	}
	if _, err := s.FitGiven(trueMarket, short, own, own); err != nil {
		t.Errorf("further starts did not make up for two that collapse: %v", err)
	}
	sound := must(s.FitGiven(trueMarket, short, own, trueStock))
	collapsed := must(s.EvaluateGiven(trueMarket, own))
	if collapsed.LogLik < sound.LogLik || !strings.Contains(strings.Join(sound.Doubts(), " "), "1 of 2 searches were set aside") {
		t.Errorf("the spike has %v, and the fit %v: %v", collapsed.LogLik, sound.LogLik, sound.Doubts())
	}
	if !strings.Contains(strings.Join(collapsed.Doubts(), " "), "zero returns") {
		t.Errorf("the spike is evaluated with %v", collapsed.Doubts())
	}
}

// Only the convexity of exp, which is slight in a day, ties the market's form to a scale.
func TestScalingTheMarketMovesItsMaximumByTheJacobian(t *testing.T) {
	returns := must(Market{}.Simulate(trueMarket, 1200, 5))
	fit := func(factor float64) float64 {
		scaled := floats.ScaleTo(make([]float64, len(returns)), factor, returns)
		return must(Market{}.Fit(scaled, mle.Options{SkipErrors: true})).LogLik + float64(len(returns))*math.Log(factor)
	}
	want := fit(1)
	for _, factor := range []float64{0.02, 10} {
		if got := fit(factor); !(math.Abs(got-want) < 0.05) {
			t.Errorf("times %v: %.3f, want %.3f", factor, got, want)
		}
	}
}

func TestAStocksLimitsAndStartsFollowItsScale(t *testing.T) {
	s := simulated(400)
	small := s
	small.Returns = floats.ScaleTo(make([]float64, 400), 0.02, s.Returns)
	shrunk := func(name string, x float64) float64 {
		switch name {
		case "Lambda":
			return 0.5 + (x-0.5)/0.02
		case "w_z":
			return x * 0.02 * 0.02
		case "theta", "delta":
			return x * 0.02
		case "beta1":
			return x + math.Log(0.02)
		}
		return x
	}
	usual, scaled := must(s.problemGiven(trueMarket)), must(small.problemGiven(trueMarket))
	for i, p := range usual.Params {
		got := []float64{scaled.Params[i].Lower, scaled.Params[i].Upper, small.Starts()[1][i], scaled.Draw(seeded())[i]}
		from := []float64{p.Lower, p.Upper, s.Starts()[1][i], usual.Draw(seeded())[i]}
		if i == atPrice {
			from = from[:2] // its starts follow the stride
		}
		for j, x := range from {
			if want := shrunk(p.Name, x); !(math.Abs(got[j]-want) <= 1e-9*math.Abs(want)) {
				t.Errorf("%s, value %d: %v, want %v", p.Name, j, got[j], want)
			}
		}
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

func TestRestrictionsAndTheCapHoldInEveryFit(t *testing.T) {
	s := simulated(800)
	const limit = 0.03
	r := mle.Restrictions{}.Fix("Lambda", 0).Bound("theta", 1, 2).CapIntensity(limit)
	opts := mle.Options{Restrictions: r, SkipErrors: true, Tolerance: 1e-3}
	for name, fit := range map[string]*mle.Result{
		"market":   must(Market{}.Fit(s.Market, opts, trueMarket)),
		"two-step": must(s.FitGiven(trueMarket, opts, trueStock)),
		"joint":    must(s.FitJoint(opts, truth)),
	} {
		price, _ := fit.Named("Lambda")
		theta, _ := fit.Named("theta")
		if price.Value != 0 || price.Status != mle.Fixed || theta.Value < 1 || theta.Value > 2 {
			t.Errorf("%s: %+v, %+v", name, price, theta)
		}
		for from := 0; from+layerSize <= len(fit.Estimates); from += layerSize {
			x := fit.Values()[from:]
			if intensity := x[atFloor] / (1 - x[atMemory]); !(intensity < limit*(1+1e-9)) {
				t.Errorf("%s: the long-run intensity from position %d is %v", name, from, intensity)
			}
		}
	}
}

func TestALimitOfTheSearchIsToldFromABoundOfTheTheory(t *testing.T) {
	s := simulated(400)
	s.Likelihood, s.EstimateCorrelation = Conditional, true
	x := append(slices.Clone(trueStock), 1)
	x[atP1], x[atP2], x[varianceAt[variance.Beta2]] = 20, 0, 0
	at := must(s.EvaluateGiven(trueMarket, x))
	for name, want := range map[string]mle.Status{"p1": mle.AtLimit, "phi": mle.AtBound, "b_z2": mle.AtBound} {
		if e, _ := at.Named(name); e.Status != want {
			t.Errorf("%s is %q, want %q", name, e.Status.Label(), want.Label())
		}
	}
	const remark = "p is within 0.01 of 0 or 1"
	x[atP1] = 4.5
	if !strings.Contains(strings.Join(at.Doubts(), " "), remark) || strings.Contains(strings.Join(must(s.EvaluateGiven(trueMarket, x)).Doubts(), " "), remark) {
		t.Error("p = 1 must be flagged, and p = 0.989 must not")
	}
}

func TestMoreStartsAreCountedAndNeverEndLower(t *testing.T) {
	s, opts := simulated(500), mle.Options{SkipErrors: true, Tolerance: 1e-4, MaxIterations: 100}
	few := must(s.FitGiven(trueMarket, opts, trueStock))
	opts.Starts = 5
	many := must(s.FitGiven(trueMarket, opts, trueStock))
	if few.Starts != 1 || many.Starts != 5 || many.Reached < 1 || many.LogLik < few.LogLik {
		t.Errorf("%d starts reach %v, and %d of %d reach %v", few.Starts, few.LogLik, many.Reached, many.Starts, many.LogLik)
	}
}

func TestNeighboursKeepTheComponentsRolesAndTheLongRunIntensity(t *testing.T) {
	best := slices.Clone(trueStock)
	for i, x := range neighbours(best) {
		if x[slow.memory] != best[slow.memory] || x[fast.memory] != best[fast.memory] || slices.Equal(x, best) {
			t.Errorf("neighbour %d is %v, from %v", i, x, best)
		}
		if got, want := x[atFloor]/(1-x[atMemory]), best[atFloor]/(1-best[atMemory]); math.Abs(got-want) > 1e-12 {
			t.Errorf("neighbour %d has the intensity %v, want %v", i, got, want)
		}
	}
	if !slices.Equal(best, trueStock) {
		t.Error("the best values were changed")
	}
	// A fall that is surely a jump adds about a third of what the component forgets.
	x := fast.withFeedback(best, 10)
	if share := math.Exp(x[fast.good]+x[fast.bad]+x[fast.feedback]*(1+usualIntensity(x))) / (1 - x[fast.memory]); math.Abs(share-0.35) > 1e-12 {
		t.Errorf("the answer to a jump is %v of what is forgotten", share)
	}
}

func TestAFullSearchNeverEndsBelowItsStartsAlone(t *testing.T) {
	s, opts := simulated(600), mle.Options{SkipErrors: true}
	full := must(s.FitGiven(trueMarket, opts))
	for _, start := range s.Starts() {
		if one := must(s.FitGiven(trueMarket, opts, start)); one.Starts != 1 || one.Converged && full.LogLik < one.LogLik-1e-6 {
			t.Errorf("%d starts reach %v, and the full search %v", one.Starts, one.LogLik, full.LogLik)
		}
	}
}
