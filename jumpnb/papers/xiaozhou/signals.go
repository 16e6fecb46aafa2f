package xiaozhou

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/sorts"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// Signal is what the stocks are sorted on: a premium, in percent a day, or the beta.
type Signal string

// The signals, which head the columns of Table 7.
const (
	Total                  Signal = "Total"
	SystematicDiffusive    Signal = "SD"
	SystematicJump         Signal = "SJ"
	IdiosyncraticDiffusive Signal = "ID"
	IdiosyncraticJump      Signal = "IJ"
	Beta                   Signal = "OLS beta"
)

var signals = []Signal{Total, SystematicDiffusive, SystematicJump, IdiosyncraticDiffusive, IdiosyncraticJump, Beta}

func (s Signal) position() (int, error) {
	if i := slices.Index(signals, s); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("there is no signal %q: choose from %q", s, signals)
}

// signal returns the value of signals[i].
func (d *stockDay) signal(i int) float64 {
	p := d.premium
	return [...]float64{p.Total(), p.SystematicDiffusive, p.SystematicJump, p.IdiosyncraticDiffusive, p.IdiosyncraticJump, d.beta}[i]
}

// filter gives the days of the i-th stock, or none if it takes no part.
type filter func(i int, m *member) ([]stockDay, error)

func stockDays(stock stockjump.Stock, offset int, days []stockjump.Day, beta float64) []stockDay {
	all := make([]stockDay, len(days))
	for t := range days {
		d := &days[t]
		all[t] = stockDay{offset + d.Index, stock.Returns[d.Index], beta, d.Premium}
	}
	return all
}

// filtered gives all of a stock's days at parameters that have seen them.
func filtered(stock stockjump.Stock, offset int, joint []float64) ([]stockDay, error) {
	days, err := stock.Decompose(joint)
	if err != nil {
		return nil, err
	}
	beta, _ := leastSquares(stock)
	return stockDays(stock, offset, days, beta), nil
}

func (p *panel) inSample(i int, m *member) ([]stockDay, error) {
	if p.Profiles[i].Standing.Problem != "" {
		return nil, nil
	}
	stock, offset := p.study.model(m)
	return filtered(stock, offset, p.Profiles[i].Joint)
}

// withLoss adds the day of a total loss, on which the stock keeps its last signals.
func (m *member) withLoss(days []stockDay) []stockDay {
	if len(days) == 0 || m.lossDay < m.end || m.lossDay >= m.market.Len() {
		return days
	}
	last := days[len(days)-1]
	last.day, last.logReturn = m.lossDay, math.Inf(-1)
	return append(days, last)
}

// Signal gives a column of Table 7 to a sort of one's own. A value is dated the
// evening on which it is known, and is for the market's next day. The parameters
// have seen the whole sample, so no sort on it is a valid test: see SignalOutOfSample.
func (s *Study) Signal(signal Signal) sorts.Signal {
	return signal.from(string(signal), func() (*roster, filter, error) {
		p, err := s.fitted(valuesOnly)
		if err != nil {
			return nil, nil, err
		}
		return p.roster, p.inSample, nil
	}).WithDoubt(inSampleBrief, inSampleText)
}

// SignalOutOfSample is Signal with the parameters of OutOfSample, so that no value depends on a later day.
func (s *Study) SignalOutOfSample(signal Signal) sorts.Signal {
	return signal.from(string(signal)+", out of sample", func() (*roster, filter, error) {
		w, err := s.walk()
		if err != nil {
			return nil, nil, err
		}
		return w.roster, func(_ int, m *member) ([]stockDay, error) {
			days, _, err := w.filter(m)
			return days, err
		}, nil
	})
}

// from does no work until the first stock is asked for. A stock that the study lacks has no values.
func (s Signal) from(name string, open func() (*roster, filter, error)) sorts.Signal {
	var r *roster
	var of filter
	prepare := sync.OnceValues(func() (position int, err error) {
		if position, err = s.position(); err == nil {
			r, of, err = open()
		}
		return position, err
	})
	return sorts.Computed(name, func(stock sample.Stock) (series.Series, error) {
		position, err := prepare()
		if err != nil {
			return series.Series{}, err
		}
		i, found := slices.BinarySearch(r.stocks.Tickers, stock.Ticker)
		if !found {
			return series.Series{}, nil
		}
		m, err := r.member(i)
		if err != nil {
			return series.Series{}, err
		}
		days, err := of(i, m)
		own := series.Series{Name: name, Synthetic: r.simulated()}
		for _, d := range m.withLoss(days) {
			own.Dates, own.Values = append(own.Dates, r.eveningBefore(d.day)), append(own.Values, d.signal(position))
		}
		return own, err
	})
}

func (r *roster) eveningBefore(day int) series.Date {
	if day == 0 {
		return r.market.Dates[0] - 1
	}
	return r.market.Dates[day-1]
}

func (r *roster) simulated() bool {
	return r.market.Simulated || r.sources[0].Simulated || r.sources[1].Simulated
}
