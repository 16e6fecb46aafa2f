package stockjump

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// FitJoint maximises the sum of the market's and the stock's likelihoods, from
// starts in the order of JointParams. A cap on the jump intensity holds for the
// market's and for the stock's own.
func (s Stock) FitJoint(opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	problem, err := s.jointProblem()
	if err != nil {
		return nil, err
	}
	return s.flagged(maximize(problem, opts, starts))
}

// Evaluate gives the joint likelihood and standard errors at params, without searching.
func (s Stock) Evaluate(params []float64) (*mle.Result, error) {
	problem, err := s.jointProblem()
	if err != nil {
		return nil, err
	}
	return s.flagged(mle.Evaluate(problem, params))
}

// FitGiven is the second step of the two-step fit: it maximises the stock's own
// likelihood with the market's parameters held. With no starts it uses those of
// Starts. From several starts at the default tolerance, it also tries neighbours of
// a maximum that is in doubt. The standard errors take the market's parameters as known.
func (s Stock) FitGiven(market []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	problem, err := s.problemGiven(market)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = s.Starts()
	}
	if len(starts) > 1 && opts.Tolerance == 0 {
		problem.Explore.Neighbours = neighbours
	}
	return s.flagged(maximize(problem, opts, starts))
}

// EvaluateGiven gives the stock's own likelihood and standard errors at params,
// with the market's parameters held, without searching.
func (s Stock) EvaluateGiven(market, params []float64) (*mle.Result, error) {
	problem, err := s.problemGiven(market)
	if err != nil {
		return nil, err
	}
	return s.flagged(mle.Evaluate(problem, params))
}

// rescueStarts is how many starts are tried when a search from several finds only collapsed maxima.
const rescueStarts = 16

func maximize(problem mle.Problem, opts mle.Options, starts [][]float64) (*mle.Result, error) {
	opts.Parallel = true
	result, err := mle.Maximize(problem, opts, starts...)
	if _, rejected := errors.AsType[*mle.RejectedError](err); rejected && len(starts) > 1 && opts.Starts < rescueStarts {
		opts.Starts = rescueStarts
		return mle.Maximize(problem, opts, starts...)
	}
	return result, err
}

func (s Stock) jointProblem() (mle.Problem, error) {
	l, err := s.likelihood()
	if err != nil {
		return mle.Problem{}, err
	}
	marketSD, scaled := math.Sqrt(l.marketVariance), sync.OnceValue(s.scaler)
	p := l.problem(s.jointParams(marketSD, math.Sqrt(l.stockVariance)))
	p.Intensities = append(p.Intensities, intensityOf(marketPrefix))
	p.Draw = func(rng *rand.Rand) []float64 {
		return slices.Concat(chooser{rng}.regime().scaled(marketSD), scaled()(chooser{rng}.stockRegime()))
	}
	return p, nil
}

func (s Stock) problemGiven(market []float64) (mle.Problem, error) {
	l, err := s.likelihood()
	if err == nil {
		err = l.hold(market)
	}
	if err != nil {
		return mle.Problem{}, err
	}
	p, scaled := l.problem(s.ownParams(0, math.Sqrt(l.marketVariance), math.Sqrt(l.stockVariance))), sync.OnceValue(s.scaler)
	p.Draw = func(rng *rand.Rand) []float64 { return scaled()(chooser{rng}.stockRegime()) }
	return p, nil
}

// hold fixes the market's parameters.
func (l *likelihood) hold(market []float64) error {
	z, err := working(Market{}.Params(), market)
	if err != nil {
		return err
	}
	l.given = newLayer(z)
	first, _ := l.given.start(l.marketVariance)
	l.path = l.given.path(first, l.Market)
	return nil
}

func (l *likelihood) problem(params []mle.Param) mle.Problem {
	p := mle.Problem{Params: params, N: len(l.own), LogLik: l.logLik, Reject: l.collapse, Intensities: []mle.Intensity{intensityOf("")}}
	p.Steady = true // the scores come with the gradient
	if lanes.Available() {
		v := l.inLanes()
		p.LogLik, p.Reject, p.Together = v.logLik, v.collapse, lanes.Width
	}
	return p
}

// collapse returns the reason to reject the working values z, if there is one.
func (l *likelihood) collapse(z []float64) string {
	p, market, stock := l.begin(z)
	var (
		day                             record
		marketVariances, stockVariances []float64
	)
	for t, r := range l.Market {
		if l.given != nil {
			market = l.path[t].state
		}
		if p.trades(t) {
			added := p.exposure.added(p.exposure.on(l.Spread[t], market))
			stockVariances = append(stockVariances, added.variance+stock.variance.Total())
			p.stock.observe(&stock, added, l.Returns[t], &day)
		}
		if l.given == nil {
			marketVariances = append(marketVariances, market.variance.Total())
			p.market.observe(&market, systematic{}, r, &day)
		}
	}
	return l.collapsed(marketVariances, stockVariances)
}

// collapsed judges the diffusive variances of the market, unless it is given, and of the stock.
func (l *likelihood) collapsed(market, stock []float64) string {
	if l.given == nil {
		if reason := model.Collapse(l.Market, market); reason != "" {
			return "for the market, " + reason
		}
	}
	return model.Collapse(l.own, stock)
}

// flagged remarks on a probability p that has run to 0 or 1.
func (s Stock) flagged(result *mle.Result, err error) (*mle.Result, error) {
	if err != nil {
		return nil, err
	}
	p1, _ := result.Named("p1")
	p2, _ := result.Named("p2")
	extreme := 0
	for t, spread := range s.Spread {
		if !math.IsNaN(s.Returns[t]) && math.Abs(p1.Value+p2.Value*spread) > math.Log(99) {
			extreme++
		}
	}
	if 2*extreme > result.N {
		const text = "p is within 0.01 of 0 or 1 on most days, so p_{1} and p_{2} mean little."
		result.AddDoubt(mle.Doubt{Brief: "p at 0 or 1", Text: text, Params: []string{"p1", "p2"}, Minor: true})
	}
	return result, nil
}
