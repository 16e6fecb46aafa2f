package stockjump

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Stock is one stock's data, day for day with the market's.
type Stock struct {
	// Returns is NaN on a day when the stock has none. Its own state then stands still.
	Market, Returns []float64
	// Spread is the default spread in percent, as known the evening before.
	Spread []float64
	// Correlation is φ, between the sizes of a market jump and the jump that it sets off.
	Correlation float64
	// Likelihood is the density that the fits maximise and the filter uses. The default is the paper's.
	Likelihood Likelihood
	// EstimateCorrelation makes φ the last parameter, named phi, with Correlation
	// as its start. It needs the Conditional likelihood.
	EstimateCorrelation bool
}

// Version names the estimator's revision and the options that change its results, for cache keys.
func (s Stock) Version() string {
	return fmt.Sprint(Market{}.Version(), " ", s.Likelihood, " ", s.Correlation, s.EstimateCorrelation)
}

// Before returns the stock and its market on the days before day t.
func (s Stock) Before(t int) Stock {
	cut := func(values []float64) []float64 { return slices.Clip(values[:min(max(t, 0), len(values))]) }
	s.Market, s.Returns, s.Spread = cut(s.Market), cut(s.Returns), cut(s.Spread)
	return s
}

func ownParams(from int) []mle.Param {
	return append(layerParams(from, "", ""),
		mle.Param{Name: "beta1", Symbol: "β_{1}", Lower: -5, Upper: 2, Scale: 0.5}, mle.Param{Name: "beta2", Symbol: "β_{2}", Lower: -3, Upper: 3, Scale: 0.5},
		mle.Param{Name: "p1", Symbol: "p_{1}", Lower: -20, Upper: 20, Scale: 3}, mle.Param{Name: "p2", Symbol: "p_{2}", Lower: -20, Upper: 20, Scale: 3})
}

// StockParams declares a stock's own 19 parameters.
func StockParams() []mle.Param { return ownParams(0) }

// JointParams declares the market's 15 parameters, named market.NAME, and then the stock's 19.
func JointParams() []mle.Param {
	return append(layerParams(0, "market.", "^{m}"), ownParams(layerSize)...)
}

// Params declares the stock's own parameters: those of StockParams, and φ if it is estimated.
func (s Stock) Params() []mle.Param { return s.withPhi(StockParams()) }

// JointParams declares the market's parameters, named market.NAME, and then those of Params.
func (s Stock) JointParams() []mle.Param { return s.withPhi(JointParams()) }

func (s Stock) withPhi(params []mle.Param) []mle.Param {
	if s.EstimateCorrelation {
		return append(params, mle.Param{Name: "phi", Symbol: "φ", Lower: -1, Upper: 1, Scale: 0.5})
	}
	return params
}

// traded returns the stock's returns and the market's on the days that have both.
func (s Stock) traded() (stock, market []float64) {
	for t, r := range s.Returns {
		if !math.IsNaN(r) {
			stock, market = append(stock, r), append(market, s.Market[t])
		}
	}
	return stock, market
}

func (s Stock) check() error {
	switch {
	case len(s.Returns) != len(s.Market) || len(s.Spread) != len(s.Market):
		return errors.New("the stock's returns, the market's and the spread must have one value for each day")
	case !(math.Abs(s.Correlation) <= 1):
		return fmt.Errorf("the jump-size correlation is %v: give a value from -1 to 1", s.Correlation)
	case s.Likelihood != Marginal && s.Likelihood != Conditional:
		return fmt.Errorf("%v is neither Marginal nor Conditional", s.Likelihood)
	case s.EstimateCorrelation && s.Likelihood != Conditional:
		return errors.New("the paper's likelihood has the jump-size correlation only in the mean, where it is not identified: choose the conditional likelihood to estimate it")
	}
	return nil
}

func (s Stock) likelihood() (l *likelihood, days int, err error) {
	if err := s.check(); err != nil {
		return nil, 0, err
	}
	for t, spread := range s.Spread {
		if !math.IsNaN(s.Returns[t]) && (math.IsNaN(spread) || math.IsInf(spread, 0)) {
			return nil, 0, fmt.Errorf("the spread of day %d is %v: give it a value, or make the stock's return NaN that day", t+1, spread)
		}
	}
	own, _ := s.traded()
	l = &likelihood{Stock: s}
	if _, l.stockVariance, err = model.CheckReturns(own, fewestDays); err == nil {
		_, l.marketVariance, err = model.CheckReturns(s.Market, fewestDays)
	}
	return l, len(own), err
}

func (s Stock) jointProblem() (mle.Problem, error) {
	l, days, err := s.likelihood()
	if err != nil {
		return mle.Problem{}, err
	}
	return l.problem(s.JointParams(), days), nil
}

func (s Stock) problemGiven(market []float64) (mle.Problem, error) {
	l, days, err := s.likelihood()
	if err == nil {
		err = l.hold(market)
	}
	if err != nil {
		return mle.Problem{}, err
	}
	return l.problem(s.Params(), days), nil
}

func (l *likelihood) problem(params []mle.Param, days int) mle.Problem {
	p := mle.Problem{Params: params, N: days, LogLik: l.logLik}
	if lanes.Available() {
		p.LogLik, p.Together = l.inLanes().logLik, lanes.Width
	}
	return p
}

// hold fixes the market's parameters, and filters its days.
func (l *likelihood) hold(market []float64) error {
	z, err := working(Market{}.Params(), market)
	if err != nil {
		return err
	}
	l.given = newLayer(z)
	state, _ := l.given.start(l.marketVariance)
	var day record
	l.path = make([]marketDay, len(l.Market))
	for t, r := range l.Market {
		l.path[t].state = state
		l.path[t].density = l.given.observe(&state, systematic{}, r, &day)
		l.path[t].x = day.x
	}
	return nil
}

// Starts returns default starting values for the stock's own parameters, scaled
// to its returns: frequent moderate jumps, and rare large ones.
func (s Stock) Starts() [][]float64 {
	own, market := s.traded()
	sd := stat.PopStdDev(own, nil)
	logBeta := math.Log(min(max(0.8*stat.Covariance(own, market, nil)/stat.Variance(market, nil), 0.1), 3))
	starts := [][]float64{
		{2, 0.01 * sd * sd, 0.9, -3.8, -0.6, 0.8, 0.3, -8, 0.4, 4.5, 0.0006, 0.998, 0.06, 0.07 * sd, 0.9 * sd, logBeta, 0, -0.5, 0},
		{2, 0.002 * sd * sd, 0.965, -4.4, -2, 0.9, 0.7, -8, -0.3, 5.2, 0.0004, 0.995, 0.03, 0.07 * sd, 1.8 * sd, logBeta, 0, -1.5, 0},
	}
	if s.EstimateCorrelation {
		for i := range starts {
			starts[i] = append(starts[i], s.Correlation)
		}
	}
	return starts
}

// FitJoint maximises the sum of the market's and the stock's likelihoods, from starts in the order of JointParams.
func (s Stock) FitJoint(opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	problem, err := s.jointProblem()
	if err != nil {
		return nil, err
	}
	opts.Parallel = true
	return s.flagged(mle.Maximize(problem, opts, starts...))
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
// Starts. The standard errors take the market's parameters as known.
func (s Stock) FitGiven(market []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	problem, err := s.problemGiven(market)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = s.Starts()
	}
	opts.Parallel = true
	return s.flagged(mle.Maximize(problem, opts, starts...))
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

// flagged remarks on a probability p that has run to 0 or 1.
func (s Stock) flagged(result *mle.Result, err error) (*mle.Result, error) {
	if err != nil {
		return nil, err
	}
	p1, _ := result.Named("p1")
	p2, _ := result.Named("p2")
	extreme := 0
	for _, spread := range s.Spread {
		if math.Abs(p1.Value+p2.Value*spread) > math.Log(99) {
			extreme++
		}
	}
	if 2*extreme > len(s.Spread) {
		result.Remarks = append(slices.Clip(result.Remarks), "p is within 0.01 of 0 or 1 on most days, so p_{1} and p_{2} mean little.")
	}
	return result, nil
}
