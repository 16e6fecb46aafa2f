package xiaozhou

import (
	_ "embed"
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

//go:embed published.csv
var publishedFile string

var published = sync.OnceValue(func() []scorecard.Number { return scorecard.MustParse(publishedFile) })

// Compare is the scorecard, on the part of the sample from 1963 to 2015.
func (s *Study) Compare() *exhibit.Table {
	const from, to = "1963-01-03", "2015"
	return exhibit.NewTable("Scorecard: Xiao and Zhou", func(t *exhibit.Table) error {
		own := *s
		own.sample, own.groups = s.sample.Between(from, to), paperGroups
		market, err := study.Dated(own.sample.IndexExcess())
		if err != nil {
			return err
		}
		sample.Describe(&t.Caption, market)
		s.options().Describe(&t.Caption)
		stocks, spread := scorecard.Input{Name: "stocks", From: from, To: to}, scorecard.Input{Name: "default spread", From: from, To: to}
		if err := own.date(&stocks, &spread); err != nil && !lacking(err) {
			return err
		}
		return scorecard.Grade(t, published(), own.Exhibits(), scorecard.Input{Name: "index", Have: market.Span(), From: from, To: to}, stocks, spread)
	})
}

// date finds the days that the stocks and the spread cover, and where each of the paper's stocks starts.
func (s *Study) date(stocks, spread *scorecard.Input) error {
	r, err := s.roster()
	if err != nil {
		return err
	}
	for t, d := range r.market.Dates {
		if r.hasSpread && !math.IsNaN(r.spread[t]) {
			spread.Have = widened(spread.Have, series.Window{From: d, To: d})
		}
	}
	all, err := r.descriptions()
	var starts []string
	for _, d := range all {
		if d.Standing.Problem != "" {
			continue
		}
		if stocks.Have = widened(stocks.Have, d.Span); publishedStart(d.Standing.Ticker, stockjump.StockParams()) != nil {
			starts = append(starts, fmt.Sprint(d.Standing.Ticker, " ", d.Span.From))
		}
	}
	if starts != nil {
		stocks.Remark = "The paper's stocks start on: " + strings.Join(starts, ", ") + "."
	}
	return err
}

// widened stretches a window, which may be zero, over another.
func widened(w, other series.Window) series.Window {
	if w == (series.Window{}) {
		return other
	}
	return series.Window{From: min(w.From, other.From), To: max(w.To, other.To)}
}
