package xiaozhou

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

const marketPrefix = "market."

func (s *Study) options() fitted.Options {
	if s.restrictions == nil {
		return nil
	}
	return *s.restrictions
}

// checkOptions refuses an option that neither a stock nor the market takes.
func (s *Study) checkOptions() error {
	params := s.form().JointParams()
	for _, option := range s.options() {
		if err := option.Err(); err != nil {
			return err
		}
		if len(fitted.Options{option}.ForParams(params)) == 0 {
			names := lists.Map(params, func(p mle.Param) string { return p.Name })
			return fmt.Errorf("cannot fit Xiao and Zhou's model with %v: it takes restrictions on %s", option, strings.Join(names, ", "))
		}
	}
	if len(s.options()) == 0 {
		return nil
	}
	// A value that the theory forbids would otherwise pass for the failure of every stock.
	anyStart := slices.Concat(publishedMarket(), publishedStart("GE", s.form().Params()))
	flat := mle.Problem{Params: params, N: 1, LogDensities: func(_, _ []float64) {}}
	_, err := s.restrictionsOn(params).Uncapped().Nearest(flat, anyStart)
	return err
}

func (s *Study) restrictionsOn(params []mle.Param) mle.Restrictions {
	return s.search(params, mle.Options{}).Restrictions
}

// asMarkets takes the prefix off the names market.NAME.
func asMarkets(options fitted.Options) fitted.Options {
	return lists.Map(options, func(o fitted.Option) fitted.Option {
		if name, found := strings.CutPrefix(o.Parameter(), marketPrefix); found {
			return o.Renamed(name)
		}
		return o
	})
}

func restrictsStocks(o fitted.Option) bool {
	return o.Parameter() != "" && !strings.HasPrefix(o.Parameter(), marketPrefix)
}

// marketOptions are those of the market's own fit.
func (s *Study) marketOptions() fitted.Options {
	return asMarkets(slices.DeleteFunc(slices.Clone(s.options()), restrictsStocks)).For(stockjump.Market{})
}

// describeMarket notes the options of an exhibit that shows the market alone.
func (s *Study) describeMarket(c *exhibit.Caption) {
	s.marketOptions().Describe(c)
	for _, o := range s.options() {
		if restrictsStocks(o) {
			c.Doubt("", "the stocks' restrictions do not apply here", "%s restricts the stocks. The market's parameters are named market.NAME.", exhibit.Literal(o.String()))
		}
	}
}

// search adds to a search the options that concern its parameters.
func (s *Study) search(params []mle.Param, base mle.Options) mle.Options {
	return s.options().ForParams(params).Search(base)
}
