package garchjump

import (
	"errors"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/process"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// GARCH is the normal GARCH(1,1) with a constant mean, for returns in percent:
//
//	r = μ + e,   e ~ N(0, h),   h ← ω + αe² + βh.
//
// As in the benchmark of Fiorentini, Calzolari and Panattoni, "Analytic
// Derivatives and the Computation of GARCH Estimates", the presample h and e²
// both equal the mean squared residual.
type GARCH struct{}

var _ process.Model = GARCH{}

const fewestGARCHDays = 100

// Name is "garch".
func (GARCH) Name() string { return "garch" }

// Version names the estimator's revision.
func (GARCH) Version() string { return version }

// Unit is 100: returns are in percent.
func (GARCH) Unit() float64 { return 100 }

// Warmup is 0: every day counts in the likelihood.
func (GARCH) Warmup() int { return 0 }

// PathNames names the daily values that the filter gives.
func (GARCH) PathNames() []string { return []string{"variance"} }

// Params declares μ, ω, α and β.
func (GARCH) Params() []mle.Param { return garchParams(1) }

func garchParams(sampleVariance float64) []mle.Param {
	return []mle.Param{
		{Name: "mu", Symbol: "μ", Lower: math.Inf(-1), Upper: math.Inf(1), Scale: math.Sqrt(sampleVariance)},
		{Name: "omega", Symbol: "ω", Upper: math.Inf(1), Scale: sampleVariance / 2},
		{Name: "alpha", Symbol: "α", Upper: 2, Scale: 0.3},
		{Name: "beta", Symbol: "β", Upper: 0.9999, Scale: 0.3},
	}
}

// Presample returns the mean and population variance of the returns.
func (GARCH) Presample(returns []float64) (map[string]float64, error) {
	mean, v, err := process.CheckReturns(returns, fewestGARCHDays)
	return map[string]float64{"mean": mean, "variance": v}, err
}

// Fit maximises the likelihood from the given starts or, with none, from a
// persistent and a short-lived variance.
func (GARCH) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	mean, v, err := process.CheckReturns(returns, fewestGARCHDays)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = [][]float64{{mean, 0.02 * v, 0.06, 0.92}, {mean, 0.3 * v, 0.2, 0.5}}
	}
	if opts.Tolerance == 0 {
		opts.Tolerance = 1e-13 // a pass is cheap, and the benchmark has six digits
	}
	return mle.Maximize(garchProblem(returns, mean, v), opts, starts...)
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (GARCH) Evaluate(returns, params []float64) (*mle.Result, error) {
	mean, v, err := process.CheckReturns(returns, fewestGARCHDays)
	if err != nil {
		return nil, err
	}
	return mle.Evaluate(garchProblem(returns, mean, v), params)
}

func garchProblem(returns []float64, mean, v float64) mle.Problem {
	return mle.Problem{Params: garchParams(v), N: len(returns), LogLik: func(z []float64, d *mle.Derivs) float64 {
		mu, omega, alpha, beta := z[0], z[1], z[2], z[3]
		residual := v + (mean-mu)*(mean-mu)
		h := omega + (alpha+beta)*residual
		hMu, hOmega, hAlpha, hBeta := -2*(alpha+beta)*(mean-mu), 1.0, residual, residual
		daily := d != nil && d.PerObservation()
		var total mixture.LogSum // of twice the log density, which needs no square root
		var gMu, gOmega, gAlpha, gBeta float64
		for _, r := range returns {
			if !(h > 0) {
				return math.Inf(-1)
			}
			e, inverse := r-mu, 1/h
			a := e * inverse
			total.Add(mixture.Density{Factor: inverse, Exponent: -e * a})
			byH := (a*a - inverse) / 2
			if daily {
				d.Add([]float64{a + byH*hMu, byH * hOmega, byH * hAlpha, byH * hBeta})
			} else {
				gMu, gOmega, gAlpha, gBeta = gMu+a+byH*hMu, gOmega+byH*hOmega, gAlpha+byH*hAlpha, gBeta+byH*hBeta
			}
			hMu, hOmega, hAlpha, hBeta = beta*hMu-2*alpha*e, beta*hOmega+1, beta*hAlpha+e*e, beta*hBeta+h
			h = omega + alpha*e*e + beta*h
		}
		if d != nil && !daily {
			d.Add([]float64{gMu, gOmega, gAlpha, gBeta})
		}
		return (total.Total() - float64(len(returns))*math.Log(2*math.Pi)) / 2
	}}
}

// Start returns the filter on the eve of the first day. The seed is not used.
func (GARCH) Start(params []float64, presample map[string]float64, _ []float64) (process.Filter, error) {
	if len(params) != 4 || !(min(params[1], params[2], params[3]) >= 0 && presample["variance"] > 0) {
		return nil, errors.New("garch needs mu, then omega, alpha and beta that are not negative, and a positive presample variance")
	}
	f := &garchFilter{omega: params[1], alpha: params[2], beta: params[3]}
	gap := presample["mean"] - params[0]
	f.Law = mixture.Law{Centre: params[0], H: f.omega + (f.alpha+f.beta)*(presample["variance"]+gap*gap)}
	return f, nil
}

// Simulate draws daily returns from the model, after a burn-in of 1,000 days.
func (g GARCH) Simulate(params []float64, days int, seed uint64) ([]float64, error) {
	f, err := g.Start(params, map[string]float64{"variance": 1}, nil)
	if err != nil {
		return nil, err
	}
	return simulate(f, days, seed)
}

type garchFilter struct {
	mixture.Law
	omega, alpha, beta float64
}

func (f *garchFilter) Clone() process.Filter {
	clone := *f
	return &clone
}

func (f *garchFilter) Observe(r float64, paths []float64) process.Day {
	e, h := r-f.Centre, f.H
	copy(paths, []float64{h})
	f.H = f.omega + f.alpha*e*e + f.beta*h
	return process.Day{LogDensity: -(math.Log(2*math.Pi*h) + e*e/h) / 2}
}
