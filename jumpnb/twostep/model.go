package twostep

import (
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
}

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
	return fmt.Sprintf("2 jumps=%s estimator=%s", m.Jumps, estimator)
}

func (m Model) iterates() bool { return m.Estimator == Iterated && m.Intensity == Autoregressive }

// Unit returns 1: returns are in decimals.
func (Model) Unit() float64 { return 1 }

// Warmup returns Window, the number of leading returns that only seed the variance.
func (Model) Warmup() int { return Window }

// Params declares the parameters: μ, the intensity's, then the jump size's.
func (m Model) Params() []mle.Param {
	mu := mle.Param{Name: "mu", Symbol: "μ", Lower: -20, Upper: 20, Scale: 0.2}
	return slices.Concat([]mle.Param{mu}, intensities[m.Intensity].params, sizes[m.Size].params)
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
	intensity := intensities[m.Intensity]
	d := &dynamics{limit: m.Jumps, mu: z[0] * day, law: sizes[m.Size].law(z[1+len(intensity.params):])}
	d.motion, d.motionSlopes = intensity.motion(z[1:])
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
	for i, z := range mle.Working(params, x) {
		// The slack forgives the rounding of a ratio that lies on its bound.
		p, slack := params[i], 1e-12*math.Abs(z)
		if p.Lower-slack <= z && z <= p.Upper+slack && !math.IsInf(z, 0) {
			continue
		}
		if p.Link == mle.Ratio {
			return fmt.Errorf("%s is %g: give a value from 0 to %g times %s, or the intensity explodes", p.Name, x[i], p.Upper, params[p.Other].Name)
		}
		return fmt.Errorf("%s is %g: give a value from %g to %g", p.Name, x[i], p.Lower, p.Upper)
	}
	return nil
}
