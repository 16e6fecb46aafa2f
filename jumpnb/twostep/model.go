package twostep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Cap limits the number of jumps in a day.
type Cap int

// The caps.
const (
	// AllJumps is the Poisson law, as the paper writes it.
	AllJumps Cap = iota
	// TwoJumps gives the probability of three or more to no jump, which reproduces the paper's numbers.
	TwoJumps
)

// String returns "all" or "2".
func (c Cap) String() string {
	if c == TwoJumps {
		return "2"
	}
	return "all"
}

// ParseCap reads "2" or "all".
func ParseCap(text string) (Cap, error) {
	return parseChoice("the number of jumps in a day", text, TwoJumps, AllJumps)
}

// Estimator says how an autoregressive intensity is fitted. For the other
// intensities the two estimators are the same.
type Estimator int

// The estimators.
const (
	// Joint maximises the likelihood, with the filtered jump counts moving with the parameters.
	Joint Estimator = iota
	// Iterated holds the filtered counts, maximises, and filters again, until
	// nothing moves: the paper's section 2.2. Its standard errors treat the counts as data.
	Iterated
)

// String returns "joint" or "iterated".
func (e Estimator) String() string {
	if e == Iterated {
		return "iterated"
	}
	return "joint"
}

// ParseEstimator reads "iterated" or "joint".
func ParseEstimator(text string) (Estimator, error) {
	return parseChoice("the estimator", text, Iterated, Joint)
}

func parseChoice[T fmt.Stringer](what, text string, a, b T) (T, error) {
	for _, choice := range []T{a, b} {
		if strings.EqualFold(strings.TrimSpace(text), choice.String()) {
			return choice, nil
		}
	}
	return a, fmt.Errorf("%s cannot be %q: choose %s or %s", what, text, a, b)
}

// Model is one specification and the way it is estimated. The zero value is
// C-NM, with all jumps and the joint estimator.
type Model struct {
	Intensity Intensity
	Size      Size
	Jumps     Cap
	Estimator Estimator
	// DaysPerYear is the length of the year in which μ and the intensity's parameters are stated. Zero means the constant DaysPerYear.
	DaysPerYear float64
}

func (m Model) year() float64 { return cmp.Or(m.DaysPerYear, DaysPerYear) }

// HasIntensity is true: every model has jumps.
func (Model) HasIntensity() bool { return true }

// Models returns the paper's nine models in the order of its Table 2, with all
// jumps and the joint estimator.
func Models() []Model { return modelsUpTo(ExponentialExtreme) }

func modelsUpTo(last Size) (models []Model) {
	for intensity := range Intensity(len(intensities)) {
		for size := range last + 1 {
			models = append(models, Model{Intensity: intensity, Size: size})
		}
	}
	return models
}

// Parse returns the model of a name such as "R-EG" or "li/R-EG", in any letter
// case, with all jumps and the joint estimator.
func Parse(name string) (Model, error) {
	var known []string
	for _, m := range modelsUpTo(DoubleExtreme) {
		if strings.EqualFold(name, m.String()) || strings.EqualFold(name, m.Name()) {
			return m, nil
		}
		known = append(known, m.String())
	}
	return Model{}, fmt.Errorf("there is no Li model %q: choose one of %s", name, strings.Join(known, ", "))
}

// String returns the paper's name for the model, such as "R-EG".
func (m Model) String() string { return m.Intensity.String() + "-" + m.Size.String() }

// Name returns the name that the fit command takes, such as "li/R-EG".
func (m Model) Name() string { return "li/" + m.String() }

// Version names the estimator's revision and the options that change its results.
func (m Model) Version() string {
	estimator := Joint
	if m.iterates() {
		estimator = Iterated
	}
	return fmt.Sprintf("4 jumps=%s estimator=%s year=%v", m.Jumps, estimator, m.year())
}

func (m Model) iterates() bool { return m.Estimator == Iterated && m.Intensity == Autoregressive }

// Unit returns 1: returns are in decimals.
func (Model) Unit() float64 { return 1 }

// Warmup returns Window, the number of leading returns that only seed the variance.
func (Model) Warmup() int { return Window }

// Params declares the parameters: μ, the intensity's, then the jump size's. The
// limits of the search are those for a daily volatility of 1%, and a fit scales them to its returns.
func (m Model) Params() []mle.Param { return m.paramsFor(usualVolatility) }

const usualVolatility = 0.01

// dimensions holds the powers of the volatility and of the year's length with which a parameter grows.
var dimensions = map[string]struct{ volatility, year float64 }{
	"mu": {1, 1}, "lambda": {0, 1}, "lambda0": {0, 1}, "lambda1": {-2, 0}, "alpha": {0, 1}, "theta": {0, 1},
	"mu_z": {1, 0}, "sigma_z": {1, 0}, "eta": {1, 0}, "eta1": {1, 0}, "eta2": {1, 0}, "kappa": {1, 0}, "kappa1": {1, 0}, "kappa2": {1, 0},
}

func (m Model) paramsFor(volatility float64) []mle.Param {
	mu := mle.Param{Name: "mu", Symbol: "μ", Lower: -20, Upper: 20, Scale: 0.2, Limits: mle.BothEnds}
	params := slices.Concat([]mle.Param{mu}, intensities[m.Intensity].params, sizes[m.Size].params)
	for i := range params {
		p, d := &params[i], dimensions[params[i].Name]
		for _, v := range []*float64{&p.Lower, &p.Upper, &p.Scale} {
			if *v *= math.Pow(volatility/usualVolatility, d.volatility); d.year != 0 {
				*v = *v * m.year() / DaysPerYear
			}
		}
	}
	return params
}

// Jump returns the law of one jump at the model's parameters.
func (m Model) Jump(params []float64) (Jump, error) {
	d, err := m.checked(params)
	if err != nil {
		return nil, err
	}
	return d.law, nil
}

// dynamics is a model at given parameters, in daily units.
type dynamics struct {
	limit        Cap
	mu, meanJump float64
	motion       motion
	motionSlopes [maxIntensityParams]motion
	law          sizeLaw
}

// at takes working values.
func (m Model) at(z []float64) *dynamics {
	intensity, day := intensities[m.Intensity], 1/m.year()
	d := &dynamics{limit: m.Jumps, mu: z[0] * day, law: sizes[m.Size].law(z[1+len(intensity.params):])}
	d.motion, d.motionSlopes = intensity.motion(z[1:], day)
	d.meanJump = d.law.Moment(1)
	return d
}

// centre is the mean of a day with no jump.
func (d *dynamics) centre(variance, lambda float64) float64 {
	return d.mu - lambda*d.meanJump - variance/2
}

// checked is at for a user's parameters.
func (m Model) checked(x []float64) (*dynamics, error) {
	if err := m.check(x); err != nil {
		return nil, err
	}
	return m.at(mle.Working(m.Params(), x)), nil
}

func (m Model) check(x []float64) error {
	params := m.Params()
	if len(x) != len(params) {
		return fmt.Errorf("%s has %d parameters, and %d values were given", m, len(params), len(x))
	}
	if !(m.year() >= 1) || math.IsInf(m.year(), 0) {
		return fmt.Errorf("a year cannot have %v days: give a number such as 252 or 365", m.DaysPerYear)
	}
	i := outsideDomain(params, mle.Working(params, x))
	if i < 0 {
		return nil
	}
	p := params[i]
	switch lower, upper := domain(p); {
	case p.Link == mle.Ratio:
		return fmt.Errorf("%s is %g: give a value from 0 to %g times %s, or the intensity explodes", p.Name, x[i], p.Upper, params[p.Other].Name)
	case math.IsInf(lower, 0):
		return fmt.Errorf("%s is %g: give a finite value", p.Name, x[i])
	case math.IsInf(upper, 0):
		return fmt.Errorf("%s is %g: give a finite value of %g or more", p.Name, x[i], lower)
	default:
		return fmt.Errorf("%s is %g: give a value from %g to %g", p.Name, x[i], lower, upper)
	}
}

// domain returns the working values at which the model can be computed. They reach beyond the limits of the search.
func domain(p mle.Param) (lower, upper float64) {
	lower, upper = p.Lower, p.Upper
	if p.Limits&mle.UpperEnd != 0 {
		upper = math.Inf(1)
	}
	switch {
	case p.Limits&mle.LowerEnd == 0:
	case p.Lower < 0:
		lower = math.Inf(-1)
	case dimensions[p.Name].year != 0:
		lower = 0
	case dimensions[p.Name].volatility != 0:
		lower = 1e-12
	default:
		lower /= 5
	}
	return lower, upper
}

// outsideDomain returns the position of the first working value that is outside its domain, or -1.
func outsideDomain(params []mle.Param, z []float64) int {
	for i, p := range params {
		// The slack forgives the rounding of a ratio that lies on its bound.
		lower, upper := domain(p)
		if slack := 1e-12 * math.Abs(z[i]); !(lower-slack <= z[i] && z[i] <= upper+slack) || math.IsInf(z[i], 0) {
			return i
		}
	}
	return -1
}
