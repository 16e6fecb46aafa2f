package simulated

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.8g, want %.8g within %.2g", name, got, want, tolerance)
	}
}

var typical = tailrisk.Jumps{Shapes: tailrisk.Shapes{AlphaQUp: 40, AlphaQDown: 15, Gamma: 4}, LambdaQ: 1, Phi: 1.5, KUp: 0.08, KDown: -0.09}

func TestTheMeasuresHaveXusTails(t *testing.T) {
	p, q := physical(typical), riskNeutral(typical)
	beyond := func(s side, k float64) float64 { return s.rate * math.Exp(-s.decay*(math.Abs(k)-0.006)) }
	near(t, "λQ", beyond(q[0], typical.KUp)+beyond(q[1], typical.KDown), 1, 1e-12)
	near(t, "λ up", beyond(p[0], typical.KUp), typical.Lambda()/2, 1e-12)
	near(t, "λ down", beyond(p[1], typical.KDown), typical.Lambda()/2, 1e-12)
}

// Given the variance's path and the jumps, the return is normal. So the mean of
// Black prices over simulated paths prices the options with no Fourier transform.
func TestFourierPricesAgreeWithMonteCarlo(t *testing.T) {
	const years, steps, paths = 25.0 / 365, 40, 60_000
	d := day{variance: 0.04, volatility: 0.25, jumps: typical}
	rng, q, strikes := rand.New(rand.NewPCG(1, 2)), riskNeutral(typical), []float64{-0.3, -0.15, -0.06, 0, 0.06, 0.1, 0.15}
	var compensator float64
	for _, s := range q {
		compensator += s.rate * (math.Exp(s.sign*0.006)*s.decay/(s.decay-s.sign) - 1)
	}
	values := make([][]float64, len(strikes))
	for range paths {
		const dt = years / steps
		v, integral, x := d.variance, 0.0, -compensator*years
		for range steps {
			spot := max(v, 0)
			shock := math.Sqrt(spot*dt) * rng.NormFloat64()
			x, integral = x-0.7*shock-0.49*spot*dt/2, integral+spot*dt
			v += 4*(0.0225-spot)*dt + 0.4*shock
		}
		for _, s := range q {
			for range mixture.Poisson(rng, s.rate*years) {
				x += s.draw(rng)
			}
		}
		for i, k := range strikes {
			intrinsic := max(math.Copysign(1, k)*(math.Exp(x)-math.Exp(k)), 0)
			values[i] = append(values[i], math.Exp(x)*chain.Black(k-x, math.Sqrt(0.51*integral))+intrinsic)
		}
	}
	for i, k := range strikes {
		mean, sd := stat.MeanStdDev(values[i], nil)
		near(t, "price", d.fourierLaw(years).price(k), mean, 3*sd/math.Sqrt(paths))
	}
}

// The VIX is the price of a log contract: 2/τ ∫ price(k) e^(-k) dk.
func TestTheVIXIsSpannedByTheOptions(t *testing.T) {
	const years = 30.0 / 365
	for _, v := range []float64{0, 0.02, 0.1} {
		d := day{variance: v, volatility: hestonVolatility(v), jumps: typical}
		law := d.fourierLaw(years)
		weighted := func(k float64) float64 { return law.price(k) * math.Exp(-k) }
		spanned := quad.Fixed(weighted, -1.3, 0, 150, nil, 0) + quad.Fixed(weighted, 0, 0.8, 150, nil, 0)
		near(t, "VIX", World{Heston: true}.vix(&d), math.Sqrt(2*spanned/years), 1e-6)
	}
}

func TestThePathFollowsItsLaw(t *testing.T) {
	var variances, changes, returns, surprises []float64
	var large, expected, squares, integrated float64
	for seed := range uint32(4) {
		days, sessions := World{Heston: true, Seed: seed}.hestonPath()
		for i, d := range days[1:] {
			before, prices, jumped := days[i].variance, sessions[i+1].Prices, false
			for j, price := range prices[1:] {
				r := math.Log(price / prices[j])
				if jumped = jumped || math.Abs(r) > 0.006; math.Abs(r) > 0.02 {
					large++
				}
			}
			p := physical(d.jumps)
			for _, s := range p {
				expected += s.rate * math.Exp(-s.decay*0.014) / 252
			}
			surprises = append(surprises, 252*math.Expm1(d.logReturn)-p.gain()+riskNeutral(d.jumps).gain())
			if variances = append(variances, d.variance); !jumped {
				changes, returns = append(changes, d.variance-before), append(returns, d.logReturn)
				squares, integrated = squares+d.logReturn*d.logReturn, integrated+before/252
			}
		}
	}
	mean, sd := stat.MeanStdDev(variances, nil)
	near(t, "mean variance", mean, 0.0225, 0.004)
	near(t, "its standard deviation", sd, math.Sqrt(0.0225*0.16/8), 0.004)
	near(t, "leverage", stat.Correlation(changes, returns, nil), -0.7, 0.02)
	near(t, "squared returns over the variance", squares/integrated, 1, 0.05)
	near(t, "jumps beyond 2%", large, expected, 3*math.Sqrt(expected))
	mean, sd = stat.MeanStdDev(surprises, nil)
	near(t, "mean return less the premium", mean, 0, 3*sd/math.Sqrt(float64(len(surprises))))
}

func TestHestonsThresholdsAreNearThoseOfItsQuotes(t *testing.T) {
	w := World{Heston: true}
	var ratios []float64
	for c := range w.Chains(func(d, expiry series.Date) bool { return expiry-d == 18 }) {
		wings, err := c.Wings(0.02)
		if err != nil {
			t.Fatal(c.Date, err)
		}
		level, _ := w.Index().Prices.At(c.Date)
		near(t, "forward over the index", wings.Forward/level, 1, 0.01)
		truth, _ := w.Tails(c.Date)
		ratios = append(ratios, tailrisk.UpCutoff*wings.SD/truth.KUp)
	}
	near(t, "mean ratio of thresholds", stat.Mean(ratios, nil), 1, 0.06)
}

func TestWithoutAPremiumBothMeasuresAreOne(t *testing.T) {
	for _, w := range []World{{NoPremium: true}, {NoPremium: true, Heston: true}} {
		for _, d := range w.history().days {
			near(t, "premium", physical(d.jumps).gain(), riskNeutral(d.jumps).gain(), 1e-12)
		}
	}
}
