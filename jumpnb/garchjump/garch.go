package garchjump

import (
	"errors"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// GARCH is the normal GARCH(1,1) with a constant mean, for returns in percent:
//
//	r = μ + e,   e ~ N(0, h),   h ← ω + αe² + βh.
//
// As in the benchmark of Fiorentini, Calzolari and Panattoni, "Analytic
// Derivatives and the Computation of GARCH Estimates", the presample h and e²
// both equal the mean squared residual.
type GARCH struct{}

var _ model.Model = GARCH{}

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
		{Name: "alpha", Symbol: "α", Upper: 2, Scale: 0.3, Limits: mle.UpperEnd},
		{Name: "beta", Symbol: "β", Upper: 0.9999, Scale: 0.3},
	}
}

// Presample returns the mean and population variance of the returns.
func (GARCH) Presample(returns []float64) (map[string]float64, error) {
	mean, v, err := model.CheckReturns(returns, fewestGARCHDays)
	return map[string]float64{"mean": mean, "variance": v}, err
}

// Fit maximises the likelihood from the given starts or, with none, from a
// persistent and a short-lived variance.
func (GARCH) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	mean, v, err := model.CheckReturns(returns, fewestGARCHDays)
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
	mean, v, err := model.CheckReturns(returns, fewestGARCHDays)
	if err != nil {
		return nil, err
	}
	return mle.Evaluate(garchProblem(returns, mean, v), params)
}

func garchProblem(returns []float64, mean, v float64) mle.Problem {
	collapse := func(z []float64) string {
		variances, h := make([]float64, len(returns)), z[1]+(z[2]+z[3])*v
		for t, r := range returns {
			variances[t], h = h, z[1]+z[2]*(r-z[0])*(r-z[0])+z[3]*h
		}
		return model.Collapse(returns, variances)
	}
	return mle.Problem{Params: garchParams(v), N: len(returns), Reject: collapse, LogLik: func(z []float64, d *mle.Derivs) float64 {
		mu, omega, alpha, beta := z[0], z[1], z[2], z[3]
		residual := v + (mean-mu)*(mean-mu)
		s := garchState{omega + (alpha+beta)*residual, -2 * (alpha + beta) * (mean - mu), 1, residual, residual}
		var (
			total    mixture.LogSum // of twice the log density, which needs no square root
			scores   [garchRun][4]float64
			gradient [4]float64
		)
		for run := range slices.Chunk(returns, garchRun) {
			total.Add(s.advance([4]float64(z), run, &scores, &gradient))
			for t := 0; d != nil && d.PerObservation() && t < len(run); t++ {
				d.Add(scores[t][:])
			}
		}
		if d != nil && !d.PerObservation() {
			d.Add(gradient[:])
		}
		return (total.Total() - float64(len(returns))*math.Log(2*math.Pi)) / 2
	}}
}

// garchRun days are taken in one loop with no call in it, so that the state
// stays in registers. Their product of 1/h cannot overflow on real returns.
const garchRun = 16

// garchState is h and its derivatives in μ, ω, α and β.
type garchState struct{ h, mu, omega, alpha, beta float64 }

// advance moves over a run of returns and gives the product of exp(-e²/h)/h.
func (s *garchState) advance(z [4]float64, run []float64, scores *[garchRun][4]float64, gradient *[4]float64) mixture.Density {
	h, hMu, hOmega, hAlpha, hBeta := s.h, s.mu, s.omega, s.alpha, s.beta
	f, beta := mixture.Density{Factor: 1}, z[3]
	for t, r := range run {
		if !(h > 0) {
			return mixture.Density{Factor: math.NaN()}
		}
		e, inverse := r-z[0], 1/h
		a := e * inverse
		f.Factor, f.Exponent = f.Factor*inverse, f.Exponent-e*a
		byH, score := (a*a-inverse)/2, &scores[t]
		score[0], score[1], score[2], score[3] = a+byH*hMu, byH*hOmega, byH*hAlpha, byH*hBeta
		gradient[0], gradient[1], gradient[2], gradient[3] = gradient[0]+score[0], gradient[1]+score[1], gradient[2]+score[2], gradient[3]+score[3]
		hMu, hOmega, hAlpha, hBeta = beta*hMu-2*z[2]*e, beta*hOmega+1, beta*hAlpha+e*e, beta*hBeta+h
		h = z[1] + z[2]*e*e + beta*h
	}
	*s = garchState{h, hMu, hOmega, hAlpha, hBeta}
	return f
}

// Start returns the filter on the eve of the first day. The seed is not used.
func (GARCH) Start(params []float64, presample map[string]float64, _ []float64) (model.Filter, error) {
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
	return model.Simulate(f, days, seed)
}

type garchFilter struct {
	mixture.Law
	omega, alpha, beta float64
}

func (f *garchFilter) Moments() model.Moments { return model.Moments(f.Law.Moments()) }

func (f *garchFilter) Clone() model.Filter {
	clone := *f
	return &clone
}

func (f *garchFilter) Observe(r float64, paths []float64) model.Day {
	e, h := r-f.Centre, f.H
	copy(paths, []float64{h})
	f.H = f.omega + f.alpha*e*e + f.beta*h
	return model.Day{LogDensity: -(math.Log(2*math.Pi*h) + e*e/h) / 2}
}
