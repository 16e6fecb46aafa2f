package xu

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// The paper's years. Its intraday prices start earlier.
const firstYear, firstIntradayYear, lastYear = "1996", "1990", "2011"

// Compare is the scorecard, on the part of the sample from 1996 to 2011.
func (s *Study) Compare() *exhibit.Table {
	return exhibit.NewTable("Scorecard: Xu", func(t *exhibit.Table) error {
		own := *s
		own.sample = s.sample.Between(firstYear, lastYear)
		index, err := study.Dated(own.sample.Index())
		if err != nil {
			return err
		}
		t.Simulated = index.Simulated
		inputs := []scorecard.Input{{Name: "index", Have: index.Span(), From: firstYear, To: lastYear}}
		for _, in := range []struct {
			name, from string
			span       func(*Study) series.Window
		}{
			{"options", firstYear, (*Study).optionSpan}, {"intraday prices", firstIntradayYear, (*Study).intradaySpan},
			{"portfolios", firstYear, (*Study).portfolioSpan}, {"VIX", firstYear, (*Study).vixSpan},
		} {
			// An input that has none of the paper's years shows those that it has.
			have := in.span(&own)
			if have.From >= have.To {
				have = in.span(s)
			}
			inputs = append(inputs, scorecard.Input{Name: in.name, Have: have, From: in.from, To: lastYear})
		}
		return scorecard.Grade(t, published(), own.Exhibits(), inputs[0], inputs[1:]...)
	})
}

// The spans are empty for an input that cannot be had. The tables that need it say why.

func (s *Study) optionSpan() series.Window {
	q, _ := s.quoted()
	var dates []series.Date
	for _, m := range q.months {
		for _, day := range m.Days {
			dates = append(dates, day.Date)
		}
	}
	return series.Series{Dates: dates}.Span()
}

func (s *Study) intradaySpan() series.Window {
	in, err := s.intraday()
	if err != nil {
		return series.Window{}
	}
	return in.input().Span()
}

func (s *Study) portfolioSpan() series.Window {
	common := series.Always()
	for _, name := range portfolios {
		in, _ := s.daily(name)
		common = common.Intersect(in.Span())
	}
	return common
}

func (s *Study) vixSpan() series.Window {
	vix, _ := s.sample.VIX()
	return vix.Within(s.sample.Window()).Span()
}
