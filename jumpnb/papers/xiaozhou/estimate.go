package xiaozhou

import (
	"maps"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

var marketSize = len(stockjump.Market{}.Params())

// publishedStart returns a column of the paper's estimates, or nil if it has no such column.
func publishedStart(column string, params []mle.Param) []float64 {
	values := map[string]float64{}
	for _, table := range []string{"table-2", "table-3", "table-4"} {
		maps.Copy(values, scorecard.Column(published(), table, column))
	}
	if len(values) == 0 {
		return nil
	}
	// Three decimals lose these. The text gives the market's mean intensity as 0.15.
	values["b_{y}"] = min(values["b_{y}"], 0.999)
	if values["w_{y}"] == 0 {
		values["w_{y}"] = 0.15 * (1 - values["b_{y}"])
	}
	if values["w_{z}"] == 0 {
		values["w_{z}"] = 0.0002
	}
	return lists.Map(params, func(p mle.Param) float64 { return values[p.Symbol] })
}

func publishedMarket() []float64 { return publishedStart("Market alone", stockjump.Market{}.Params()) }

func (s *Study) marketUnder(options fitted.Options) (*fitted.Fit, error) {
	data, err := s.sample.IndexExcess()
	if err != nil {
		return nil, err
	}
	starts := append([][]float64{publishedMarket()}, stockjump.Market{}.Starts(data.Values)...)
	return options.Estimate(stockjump.Market{}, data, starts...)
}

// market is the market's own fit, on which the exhibits rest.
func (s *Study) market() (*fitted.Fit, error) {
	if err := s.checkOptions(); err != nil {
		return nil, err
	}
	return s.marketUnder(s.marketOptions())
}

// estimate is a stock's fit, or why it has none. A failure is cached too, so that no shard waits for it.
//
// Its key names the market's data and not the market's estimates, whose last
// digits differ between processors. Joint holds the values that were used.
type estimate struct {
	Result  *mle.Result
	Joint   []float64
	Problem string
}

// jointly wraps the result of a fit of all the parameters.
func jointly(result *mle.Result, err error) estimate { return given(nil, result, err) }

// given wraps the result of a fit that held the market's parameters.
func given(market []float64, result *mle.Result, err error) estimate {
	if err != nil {
		return estimate{Problem: err.Error()}
	}
	return estimate{Result: result, Joint: slices.Concat(market, result.Values())}
}

// maximize fits one stock. The joint likelihood has several maxima, which differ mostly in
// the market's jumps, so its search starts from the two-step fit beside each kind of market.
// A further start, of all the parameters, may be nil.
func (s *Study) maximize(m *member, market, further []float64) estimate {
	stock, _ := s.model(m)
	starts, printed := stock.Starts(), publishedStart(m.ticker, stock.Params())
	if printed != nil {
		starts = append(starts, printed)
	}
	if further != nil {
		starts = append(starts, further[marketSize:])
	}
	own, err := stock.FitGiven(market, s.search(stock.Params(), mle.Options{SkipErrors: !s.twoStep || s.defersErrors()}), starts...)
	if err != nil || s.twoStep {
		return given(market, own, err)
	}
	markets := append([][]float64{market}, stockjump.Market{}.Starts(stock.Market)...)
	starts = lists.Map(markets, func(market []float64) []float64 { return slices.Concat(market, own.Values()) })
	if printed != nil {
		starts = append(starts, slices.Concat(publishedMarket(), printed))
	}
	if further != nil {
		starts = append(starts, further)
	}
	return jointly(stock.FitJoint(s.search(stock.JointParams(), mle.Options{}), starts...))
}

// defersErrors says that the Hessian is left until a table needs it. A joint
// search needs it to leave saddles, and a restricted one to hold its parameters.
func (s *Study) defersErrors() bool { return s.twoStep && len(s.options()) == 0 }

// addErrors completes a two-step estimate without moving it.
func (s *Study) addErrors(m *member, e estimate) estimate {
	if e.Problem != "" {
		return e
	}
	stock, _ := s.model(m)
	local, err := stock.EvaluateGiven(e.Joint[:marketSize], e.Joint[marketSize:])
	if err != nil {
		return e
	}
	result := *e.Result
	result.Estimates, result.Sums, result.Covariance = local.Estimates, local.Sums, local.Covariance
	for _, remark := range local.Remarks {
		if !slices.Contains(result.Remarks, remark) {
			result.Remarks = append(slices.Clip(result.Remarks), remark)
		}
	}
	result.Explained = slices.Concat(result.Explained, local.Explained)
	e.Result = &result
	return e
}

// depth says whether an estimate must come with its standard errors.
type depth bool

const valuesOnly, withErrors depth = false, true

func (s *Study) estimateKey(m *member, d depth) string {
	return s.key("estimate", m.identity, d == withErrors && s.defersErrors())
}

// estimate fits one stock, and caches it at once so that a stopped run resumes.
func (s *Study) estimate(m *member, market []float64, d depth) (estimate, error) {
	if m.problem != "" {
		return estimate{Problem: m.problem}, nil
	}
	return cache.Disk(s.estimateKey(m, d), func() (estimate, error) {
		if d == valuesOnly || !s.defersErrors() {
			return s.maximize(m, market, nil), nil
		}
		e, err := s.estimate(m, market, valuesOnly)
		return s.addErrors(m, e), err
	})
}
