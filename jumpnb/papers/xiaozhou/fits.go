package xiaozhou

import (
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

const family = "xiaozhou/"

func isMarket(model string) bool {
	return strings.EqualFold(strings.TrimPrefix(model, family), "market")
}

// Fit fits "market", or a stock by its ticker, from several starts. For the
// market, the study's options may name a parameter with or without "market.".
func (s *Study) Fit(model string) (*fitted.Fit, error) {
	if isMarket(model) {
		return s.marketUnder(asMarkets(s.options()))
	}
	m, err := s.member(model)
	if err != nil {
		return nil, err
	}
	e, err := s.estimateOne(m)
	if err != nil {
		return nil, err
	}
	return s.fit(m, e)
}

func (s *Study) member(ticker string) (*member, error) {
	if err := s.checkOptions(); err != nil {
		return nil, err
	}
	r, err := s.roster()
	if err != nil {
		return nil, err
	}
	return r.find(ticker)
}

// estimateOne keeps the estimate in memory too, as befits a stock that was asked for by name.
func (s *Study) estimateOne(m *member) (estimate, error) {
	market, err := s.market()
	if err != nil {
		return estimate{}, err
	}
	return cache.Memory(s.estimateKey(m, withErrors), func() (estimate, error) { return s.estimate(m, market.Values(), withErrors) })
}

// FitFrom searches from the given values alone. A stock is fitted jointly; any
// market.NAME that is not given starts at its published value, and phi at 0.
func (s *Study) FitFrom(model string, start map[string]float64) (*fitted.Fit, error) {
	if isMarket(model) {
		data, err := s.sample.IndexExcess()
		if err != nil {
			return nil, err
		}
		return asMarkets(s.options()).EstimateFrom(stockjump.Market{}, data, start)
	}
	return s.fitJointly(model, start, "from", func(stock stockjump.Stock, x []float64) (*mle.Result, error) {
		return stock.FitJoint(s.search(stock.JointParams(), mle.Options{}), x)
	})
}

// At evaluates the market, or a stock jointly, at the given values. Those left out are as in FitFrom.
func (s *Study) At(model string, params map[string]float64) (*fitted.Fit, error) {
	if isMarket(model) {
		data, err := s.sample.IndexExcess()
		if err != nil {
			return nil, err
		}
		return asMarkets(s.options()).Evaluate(stockjump.Market{}, data, params)
	}
	return s.fitJointly(model, params, "at", func(stock stockjump.Stock, x []float64) (*mle.Result, error) {
		if len(s.options()) > 0 {
			return nil, fmt.Errorf("%v does nothing without a search: leave it out, or fit the model from these values", s.options()[0])
		}
		return stock.Evaluate(x)
	})
}

func (s Study) fitJointly(model string, named map[string]float64, what string, work func(stockjump.Stock, []float64) (*mle.Result, error)) (*fitted.Fit, error) {
	s.twoStep = false
	m, err := s.member(model)
	if err != nil {
		return nil, err
	}
	stock, _ := s.model(m)
	values, params := map[string]float64{}, stock.JointParams()
	for i, v := range publishedMarket() {
		values[params[i].Name] = v
	}
	if stock.EstimateCorrelation {
		values["phi"] = 0
	}
	for _, bound := range s.restrictionsOn(params).Bounds() {
		if bound.Fixed() {
			values[bound.Name] = bound.Lower
		}
	}
	maps.Copy(values, named)
	x, err := mle.Ordered(params, values)
	if err != nil {
		return nil, fmt.Errorf("%s%s: %w", family, m.ticker, err)
	}
	e, err := cache.Get(s.key(what, m.identity, cache.Floats(x)), func() (estimate, error) { return jointly(work(stock, x)), nil })
	if err != nil {
		return nil, err
	}
	return s.fit(m, e)
}

// fit gives an estimate its paths, and the means to be restricted.
func (s *Study) fit(m *member, e estimate) (*fitted.Fit, error) {
	if e.Problem != "" {
		return nil, fmt.Errorf("%s%s: %s", family, m.ticker, e.Problem)
	}
	paths := func() ([]series.Series, error) {
		stock, _ := s.model(m)
		days, err := stock.Decompose(e.Joint)
		return lists.Map(measures, func(q measure) series.Series {
			return series.Series{Name: q.name, Dates: m.input.Dates, Values: lists.Map(days, q.of), Synthetic: m.input.Simulated}
		}), err
	}
	refit := func(all fitted.Options) (*fitted.Fit, error) { return s.refit(m, e.Joint, all) }
	return fitted.FromPaths(family+m.ticker, m.input, e.Result, paths).WithRefit(refit, s.options()), nil
}

// refit fits a stock again under other options, from its usual starts and from its present estimates.
func (s *Study) refit(m *member, present []float64, options fitted.Options) (*fitted.Fit, error) {
	other := *s
	other.restrictions = &options
	if err := other.checkOptions(); err != nil {
		return nil, err
	}
	if s.twoStep && other.marketRestrictions() != s.marketRestrictions() {
		return nil, errors.New("a two-step fit holds the market's parameters: restrict them with the study's With, or fit jointly")
	}
	e, err := cache.Get(other.key("refit", m.identity, cache.Floats(present)), func() (estimate, error) {
		e := other.maximize(m, present[:marketSize], present)
		if other.defersErrors() {
			e = other.addErrors(m, e)
		}
		return e, nil
	})
	if err != nil {
		return nil, err
	}
	return other.fit(m, e)
}

func (s *Study) marketRestrictions() mle.Restrictions {
	return s.marketOptions().Search(mle.Options{}).Restrictions.Uncapped()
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
		for j, source := range []string{"sd", "sj", "id", "ij"} {
			all = append(all, measure{what + "_" + source, func(d stockjump.Day) float64 {
				return list([]stockjump.Parts{d.Premium, d.Variance, d.Filtered}[i])[j]
			}})
		}
	}
	return all
}()

func list(p stockjump.Parts) [4]float64 {
	return [4]float64{p.SystematicDiffusive, p.SystematicJump, p.IdiosyncraticDiffusive, p.IdiosyncraticJump}
}
