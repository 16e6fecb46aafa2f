package garchjump

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/jumprisk/jumprisk/jumpnb/internal/student"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// GJR is the GARCH(1,1) of Glosten, Jagannathan and Runkle with Student-t errors
// and a constant mean, for returns in percent:
//
//	r = μ + e,   e = √h z,   h ← ω + (α + γ·1{e < 0}) e² + βh,
//
// where z has ν degrees of freedom and unit variance. The first h is the
// sample's variance. It has fat tails and asymmetry without jumps, so it is the
// benchmark that a jump model must beat.
type GJR struct{}

var _ model.Model = GJR{}

// gjrParams are GJR's parameters in their own terms.
type gjrParams struct{ mu, omega, alpha, gamma, beta, nu float64 }

const gjrSize = 6

// Name is "gjr-t".
func (GJR) Name() string { return "gjr-t" }

// Version names the estimator's revision.
func (GJR) Version() string { return "1" }

// Unit is 100: returns are in percent.
func (GJR) Unit() float64 { return 100 }

// Warmup is 0: every day counts in the likelihood.
func (GJR) Warmup() int { return 0 }

// PathNames names the daily values that the filter gives.
func (GJR) PathNames() []string { return []string{"variance"} }

// Params declares μ, ω, α, γ, β and ν. α + γ is not negative.
func (GJR) Params() []mle.Param { return declareGJR(1) }

func declareGJR(sampleVariance float64) []mle.Param {
	return []mle.Param{
		{Name: "mu", Symbol: "μ", Lower: math.Inf(-1), Upper: math.Inf(1), Scale: math.Sqrt(sampleVariance)},
		{Name: "omega", Symbol: "ω", Upper: math.Inf(1), Scale: sampleVariance / 2},
		{Name: "alpha", Symbol: "α", Upper: 2, Scale: 0.3, Limits: mle.UpperEnd},
		{Name: "gamma", Symbol: "γ", Upper: 2, Scale: 0.3, Link: mle.Sum, Other: 2, Limits: mle.UpperEnd},
		{Name: "beta", Symbol: "β", Upper: 0.9999, Scale: 0.3},
		{Name: "nu", Symbol: "ν", Lower: 2.1, Upper: 300, Scale: 20, Limits: mle.BothEnds},
	}
}

// Presample returns the population variance of the returns.
func (GJR) Presample(returns []float64) (map[string]float64, error) {
	_, v, err := model.CheckReturns(returns, fewestGARCHDays)
	return map[string]float64{"variance": v}, err
}

// Fit maximises the likelihood from the given starts or, with none, from a
// persistent, an asymmetric and a short-lived variance.
func (GJR) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	mean, v, err := model.CheckReturns(returns, fewestGARCHDays)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = [][]float64{{mean, 0.01 * v, 0.04, 0, 0.95, 8}, {mean, 0.03 * v, 0.02, 0.14, 0.88, 8}, {mean, 0.3 * v, 0.15, 0.1, 0.5, 5}}
	}
	return mle.Maximize(gjrProblem(returns, v), opts, starts...)
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (g GJR) Evaluate(returns, params []float64) (*mle.Result, error) {
	presample, err := g.Presample(returns)
	if err == nil {
		_, err = g.Start(params, presample, nil)
	}
	if err != nil {
		return nil, err
	}
	return mle.Evaluate(gjrProblem(returns, presample["variance"]), params)
}

// workingGJR reads working values, whose fourth is α + γ.
func workingGJR(z []float64) gjrParams { return gjrParams{z[0], z[1], z[2], z[3] - z[2], z[4], z[5]} }

// impact is the coefficient of e².
func (p gjrParams) impact(e float64) float64 {
	if e < 0 {
		return p.alpha + p.gamma
	}
	return p.alpha
}

func (p gjrParams) next(h, e float64) float64 { return p.omega + p.impact(e)*e*e + p.beta*h }

func gjrProblem(returns []float64, v float64) mle.Problem {
	return mle.Problem{
		Params: declareGJR(v), N: len(returns),
		LogLik: func(z []float64, d *mle.Derivs) float64 { return workingGJR(z).logLik(returns, v, d) },
		Reject: func(z []float64) string {
			p, h, squaredScales := workingGJR(z), v, make([]float64, len(returns))
			for t, r := range returns {
				squaredScales[t], h = h*(p.nu-2)/p.nu, p.next(h, r-p.mu)
			}
			return model.Collapse(returns, squaredScales)
		},
	}
}

// logLik starts from the variance h. With q = e²/((ν-2)h), a day's log density is
//
//	LogConstant(ν) - (log h + (ν+1) log(1+q))/2.
func (p gjrParams) logLik(returns []float64, h float64, d *mle.Derivs) float64 {
	if !(p.nu > 2) {
		return math.Inf(-1)
	}
	total := float64(len(returns)) * student.LogConstant(p.nu)
	constantByNu := (mathext.Digamma((p.nu+1)/2) - mathext.Digamma(p.nu/2) - 1/(p.nu-2)) / 2
	// slopes are those of h in the working values, of which ν has none.
	var slopes, score [gjrSize]float64
	for _, r := range returns {
		if !(h > 0) {
			return math.Inf(-1)
		}
		e := r - p.mu
		spread := (p.nu - 2) * h
		q := e * e / spread
		tail := math.Log1p(q)
		total -= (math.Log(h) + (p.nu+1)*tail) / 2
		if d != nil {
			weight := (p.nu + 1) / (1 + q)
			byH := (weight*q - 1) / (2 * h)
			for i, slope := range slopes {
				score[i], slopes[i] = byH*slope, p.beta*slope
			}
			score[0] += weight * e / spread
			score[5] = constantByNu - tail/2 + weight*q/(2*(p.nu-2))
			d.Add(score[:])
			news := 2
			if e < 0 {
				news = 3
			}
			slopes[0], slopes[1], slopes[news], slopes[4] = slopes[0]-2*p.impact(e)*e, slopes[1]+1, slopes[news]+e*e, slopes[4]+h
		}
		h = p.next(h, e)
	}
	return total
}

// Start returns the filter on the eve of the first day. The seed is not used.
func (GJR) Start(x []float64, presample map[string]float64, _ []float64) (model.Filter, error) {
	const rounding = 1e-15
	if len(x) != gjrSize || !(min(x[1], x[2], x[2]+x[3]+rounding, x[4]) >= 0 && x[5] > 2 && presample["variance"] > 0) {
		return nil, errors.New("gjr-t needs mu; omega, alpha, alpha + gamma and beta that are not negative; nu above 2; and a positive presample variance")
	}
	p := gjrParams{x[0], x[1], x[2], x[3], x[4], x[5]}
	return &gjrFilter{student.Law{Mean: p.mu, Variance: presample["variance"], Nu: p.nu}, p, student.LogConstant(p.nu)}, nil
}

// Simulate draws daily returns from the model, after a burn-in of 1,000 days.
func (g GJR) Simulate(params []float64, days int, seed uint64) ([]float64, error) {
	f, err := g.Start(params, map[string]float64{"variance": 1}, nil)
	if err != nil {
		return nil, err
	}
	return model.Simulate(f, days, seed)
}

type gjrFilter struct {
	student.Law
	params      gjrParams
	logConstant float64
}

func (f *gjrFilter) Moments() model.Moments { return model.Moments(f.Law.Moments()) }

func (f *gjrFilter) Clone() model.Filter {
	clone := *f
	return &clone
}

func (f *gjrFilter) Observe(r float64, paths []float64) model.Day {
	day := model.Day{LogDensity: f.logConstant + f.LogKernel(r)}
	copy(paths, []float64{f.Variance})
	f.Variance = f.params.next(f.Variance, r-f.Mean)
	return day
}
