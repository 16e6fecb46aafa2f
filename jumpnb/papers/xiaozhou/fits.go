package xiaozhou

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

const family = "xiaozhou/"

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

func (s *Study) market() (*fitted.Fit, error) {
	data, err := s.sample.IndexExcess()
	if err != nil {
		return nil, err
	}
	return fitted.Estimate(stockjump.Market{}, data, append([][]float64{publishedMarket()}, stockjump.Market{}.Starts(data.Values)...)...)
}

func (m *member) key(what string, values ...[]float64) string {
	return cache.Key("xiaozhou", what, mle.Version, stockjump.Market{}.Version(), fmt.Sprint(m.Correlation), cache.Floats(m.Market, m.Returns, m.Spread), cache.Floats(values...))
}

// estimate fits one stock, and caches it at once so that a stopped run resumes.
// The joint fit starts from the two-step one, and again from the published
// estimates or else from a market with more and smaller jumps.
func (s *Study) estimate(m *member, market *fitted.Fit) (err error) {
	starts, printed := m.Starts(), publishedStart(m.ticker, stockjump.StockParams())
	if printed != nil {
		starts = append(starts, printed)
	}
	m.result, err = cache.Get(m.key(fmt.Sprint("two-step ", s.twoStep), append(starts, market.Values())...), func() (*mle.Result, error) {
		own, err := m.FitGiven(market.Values(), mle.Options{SkipErrors: !s.twoStep}, starts...)
		if err != nil || s.twoStep {
			return own, err
		}
		other := slices.Concat(stockjump.Market{}.Starts(m.Market)[1], own.Values())
		if printed != nil {
			other = slices.Concat(publishedMarket(), printed)
		}
		return m.FitJoint(mle.Options{}, slices.Concat(market.Values(), own.Values()), other)
	})
	if err == nil {
		if m.joint = m.result.Values(); s.twoStep {
			m.joint = slices.Concat(market.Values(), m.joint)
		}
	}
	return err
}

func isMarket(model string) bool {
	return strings.EqualFold(strings.TrimPrefix(model, family), "market")
}

// Fit fits "market", or a stock by its ticker, from several starts.
func (s *Study) Fit(model string) (*fitted.Fit, error) {
	if isMarket(model) {
		return s.market()
	}
	m, err := s.member(model)
	if err != nil {
		return nil, err
	}
	market, err := s.market()
	if err == nil {
		err = s.estimate(m, market)
	}
	return m.fit(err)
}

// FitFrom searches from the given values alone. A stock is fitted jointly; any
// market.NAME that is not given starts at its published value.
func (s *Study) FitFrom(model string, start map[string]float64) (*fitted.Fit, error) {
	if isMarket(model) {
		data, err := s.sample.IndexExcess()
		if err != nil {
			return nil, err
		}
		return fitted.EstimateFrom(stockjump.Market{}, data, start)
	}
	return s.jointly(model, start, func(m *member, x []float64) (*mle.Result, error) {
		return cache.Get(m.key("from", x), func() (*mle.Result, error) { return m.FitJoint(mle.Options{}, x) })
	})
}

// At evaluates the market, or a stock jointly, at the given values.
func (s *Study) At(model string, params map[string]float64) (*fitted.Fit, error) {
	if isMarket(model) {
		data, err := s.sample.IndexExcess()
		if err != nil {
			return nil, err
		}
		return fitted.Evaluate(stockjump.Market{}, data, params)
	}
	return s.jointly(model, params, func(m *member, x []float64) (*mle.Result, error) { return m.Evaluate(x) })
}

func (s Study) jointly(model string, given map[string]float64, work func(*member, []float64) (*mle.Result, error)) (*fitted.Fit, error) {
	s.twoStep = false
	m, err := s.member(model)
	if err != nil {
		return nil, err
	}
	values, params := map[string]float64{}, stockjump.JointParams()
	for i, v := range publishedMarket() {
		values[params[i].Name] = v
	}
	maps.Copy(values, given)
	x, err := mle.Ordered(params, values)
	if err == nil {
		if m.result, err = work(m, x); err == nil {
			m.joint = m.result.Values()
		}
	}
	return m.fit(err)
}

func (m *member) fit(err error) (*fitted.Fit, error) {
	if err != nil {
		return nil, fmt.Errorf("%s%s: %w", family, m.ticker, err)
	}
	return fitted.FromPaths(family+m.ticker, m.input, m.result, func() ([]series.Series, error) {
		days, err := m.Decompose(m.joint)
		return lists.Map(measures, func(q measure) series.Series { return m.path(days, q.name, q.of) }), err
	}), nil
}

// measure is a daily series of a stock.
type measure struct {
	name string
	of   func(stockjump.Day) float64
}

var measures = func() []measure {
	all := []measure{
		{"beta", func(d stockjump.Day) float64 { return d.Beta }},
		{"p", func(d stockjump.Day) float64 { return d.P }},
		{"alpha", func(d stockjump.Day) float64 { return d.Alpha }},
		{"systematic_intensity", func(d stockjump.Day) float64 { return d.P * d.MarketIntensity }},
		{"idiosyncratic_intensity", func(d stockjump.Day) float64 { return d.OwnIntensity }},
	}
	for i, what := range []string{"premium", "variance", "filtered"} {
		for j, source := range sources {
			all = append(all, measure{what + "_" + strings.ToLower(source), func(d stockjump.Day) float64 {
				return list([]stockjump.Parts{d.Premium, d.Variance, d.Filtered}[i])[j]
			}})
		}
	}
	return all
}()

// sources abbreviates systematic and idiosyncratic, diffusive and jump.
var sources = []string{"SD", "SJ", "ID", "IJ"}

func list(p stockjump.Parts) [4]float64 {
	return [4]float64{p.SystematicDiffusive, p.SystematicJump, p.IdiosyncraticDiffusive, p.IdiosyncraticJump}
}

func (m *member) path(days []stockjump.Day, name string, of func(stockjump.Day) float64) series.Series {
	return series.Series{Name: name, Dates: m.input.Dates, Values: lists.Map(days, of)}
}
