package sample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Stock is one stock's daily log returns in percent, less the risk-free rate
// if the sample has one. A stock that cannot be used has a Problem instead.
type Stock struct {
	Ticker string
	Input
	Problem string
}

// Stocks returns the stocks by ticker, and their source. A return counts only
// if it spans the same day as the index's, so a gap in a stock's prices does not
// become one large return.
func (s *Sample) Stocks() ([]Stock, Source, error) {
	source := Source{Label: "simulated stocks", Simulated: true}
	index, _, err := s.daily("index")
	if err != nil {
		return nil, source, err
	}
	var members []read.Member
	if s.bundled {
		members = simulated.Stocks()
	} else {
		paths, err := s.files("stocks")
		if err != nil {
			return nil, source, err
		}
		source = Source{Label: filesLabel("stocks", paths)}
		panels, _ := parallel.Map(len(paths), func(i int) ([]read.Member, error) {
			panel, err := parsed(paths[i], s.optionsFor("stocks"), read.Panel)
			if err != nil {
				panel = []read.Member{{Name: read.Stem(paths[i]), Problem: err.Error()}}
			}
			return panel, nil
		})
		members = slices.Concat(panels...)
	}
	slices.SortStableFunc(members, func(a, b read.Member) int { return strings.Compare(a.Name, b.Name) })
	rates := s.rates()
	stocks, err := parallel.Map(len(members), func(i int) (Stock, error) {
		m := members[i]
		stock := Stock{Ticker: m.Name, Problem: m.Problem}
		if i > 0 && strings.EqualFold(m.Name, members[i-1].Name) {
			return stock, fmt.Errorf("the stock %s is in the sample twice: keep one", m.Name)
		}
		if m.Problem == "" {
			var err error
			if stock.Input, err = rates.excess(s.cut(sameDays(m.Daily, index.Returns), Source{Label: m.Name, Simulated: source.Simulated})); err != nil {
				stock.Problem = err.Error()
			}
		}
		return stock, nil
	})
	return stocks, source, err
}

// sameDays drops the returns from prices that skip a day of the index.
func sameDays(d read.Daily, index series.Series) series.Series {
	if d.Prices.Len() == 0 {
		return d.Returns
	}
	kept := series.Series{Name: d.Returns.Name}
	for i, date := range d.Returns.Dates {
		if index.Within(series.Window{From: d.Prices.Dates[i] + 1, To: date - 1}).Len() == 0 {
			kept.Dates, kept.Values = append(kept.Dates, date), append(kept.Values, d.Returns.Values[i])
		}
	}
	return kept
}

// Deciles returns the daily log returns in percent of the bottom and top decile
// of "size", "value" or "momentum".
func (s *Sample) Deciles(sort string) (bottom, top Input, err error) {
	role, source := "portfolios/"+sort, Source{Label: "simulated portfolios", Simulated: true}
	ends, ok := [2]series.Series{}, false
	if s.bundled && s.err == nil {
		ends, ok = simulated.Deciles(sort)
	}
	if !ok {
		path, err := s.file(role)
		if err != nil {
			return bottom, top, err
		}
		if ends, err = parsed(path, s.optionsFor(role), extremeDeciles); err != nil {
			return bottom, top, err
		}
		source = Source{Label: filesLabel(role, []string{path})}
	}
	return Input{ends[0].Within(s.window), source}, Input{ends[1].Within(s.window), source}, nil
}

func extremeDeciles(path string, o read.Options) (ends [2]series.Series, err error) {
	members, err := read.Panel(path, o)
	if err != nil {
		return ends, err
	}
	for side, names := range [2][]string{{"lo10", "loprior"}, {"hi10", "hiprior"}} {
		i := slices.IndexFunc(members, func(m read.Member) bool {
			return slices.Contains(names, strings.ToLower(strings.ReplaceAll(m.Name, " ", "")))
		})
		if i < 0 && len(members) != 10 {
			return ends, fmt.Errorf("%s has %d portfolios: give ten deciles from lowest to highest, or head two columns Lo 10 and Hi 10", path, len(members))
		} else if i < 0 {
			i = 9 * side
		}
		if members[i].Problem != "" {
			return ends, fmt.Errorf("%s", members[i].Problem)
		}
		ends[side] = members[i].Returns
	}
	return ends, nil
}
