package xu

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

const market = "MRK"

var (
	portfolios = []string{"SMB", "HML", "WML"}
	sorts      = map[string]string{"SMB": "size", "HML": "value", "WML": "momentum"}
)

// daily returns the market's log returns in percent, or a spread between extreme deciles.
func (s *Study) daily(name string) (sample.Input, error) {
	if name == market {
		return study.Dated(s.sample.Index())
	}
	short, long, err := s.sample.Deciles(sorts[name])
	if name == "SMB" {
		short, long = long, short
	}
	return sample.Input{Series: difference(name, long.Series, short.Series), Source: long.Source}, err
}

func difference(name string, a, b series.Series) series.Series {
	both := series.Align(a, b)
	floats.Sub(both[0].Values, both[1].Values)
	return both[0].Named(name)
}

// monthlyReturns returns the log return to each third Friday from the one before. It is NaN where the days do not cover the month.
func monthlyReturns(name string, daily series.Series) series.Series {
	s := series.Series{Name: name, Synthetic: daily.Synthetic}
	for start := tailrisk.ThirdFriday(daily.Span().From, 0); daily.Len() > 0 && start < daily.Span().To; start = tailrisk.ThirdFriday(start, 1) {
		month, sum := series.Window{From: start + 1, To: tailrisk.ThirdFriday(start, 1)}, math.NaN()
		if covers(daily.Dates, month) {
			sum = floats.Sum(daily.Within(month).Values)
		}
		s.Dates, s.Values = append(s.Dates, month.To), append(s.Values, sum)
	}
	return s
}

// covers reports whether the dates reach both ends of a month, with no gap in it or across its ends.
func covers(dates []series.Date, month series.Window) bool {
	const weekend, longestClosure = 3, 14 // days, the first with a holiday
	if dates[0] > month.From+weekend || dates[len(dates)-1] < month.To-1 {
		return false
	}
	first, _ := slices.BinarySearch(dates, month.From)
	for i := max(first, 1); i < len(dates) && dates[i-1] < month.To; i++ {
		if dates[i]-dates[i-1] > longestClosure {
			return false
		}
	}
	return true
}

// Returns gives the index's log return in percent to each third Friday from the one before.
func (s *Study) Returns() (sample.Input, error) {
	in, err := s.daily(market)
	in.Series = monthlyReturns("return", in.Series)
	return in, err
}
