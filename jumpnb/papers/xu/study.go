// Package xu reproduces Xu, "Tail Risk and Equity Risk Premia", on a sample's
// option quotes, intraday prices, VIX and decile portfolios.
package xu

import (
	_ "embed"
	"fmt"
	"math"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// version is part of every cache key: raise it when this package, realized, tailrisk or chain can give another result.
const version = "xu 2"

//go:embed published.csv
var publishedFile string

var published = sync.OnceValue(func() []scorecard.Number { return scorecard.MustParse(publishedFile) })

// Study is the paper run on one sample.
type Study struct {
	sample *sample.Sample
	rate   *float64
	index  *tailrisk.Sides
	method
}

// method is the departures from the paper's estimators. The zero value has none.
type method struct{ detected, logLinear, fittedCalls bool }

// New returns the study of a sample. It does no work.
func New(s *sample.Sample) *Study { return &Study{sample: s} }

// WithRate discounts options at a fixed rate a year, in decimals, in place of macro/DTB3.
func (s Study) WithRate(rate float64) *Study {
	s.rate = &rate
	return &s
}

// WithJumpIndex fixes the expected jump indices EJX⁺ and EJX⁻ a year, so that the jump premium needs no intraday prices.
func (s Study) WithJumpIndex(up, down float64) *Study {
	s.index = &tailrisk.Sides{Up: up, Down: down}
	return &s
}

// WithDetectedJumps takes the jump index over detected jumps alone. By default
// it takes every five-minute return beyond 0.6%, as eq. C.4 and C.5 do.
func (s Study) WithDetectedJumps() *Study {
	s.detected = true
	return &s
}

// WithLogLinearIndex corrects the jump index. It takes detected jumps alone, and
// forecasts them and the continuous variation by [realized.LogLinear], which needs no floor.
func (s Study) WithLogLinearIndex() *Study {
	s.detected, s.logLinear = true, true
	return &s
}

// WithFittedCalls corrects the right tail. It takes the diffusive value out of
// the calls by [tailrisk.FitCalls], and fixes the thresholds for each month.
func (s Study) WithFittedCalls() *Study {
	s.fittedCalls = true
	return &s
}

func (s *Study) checkOptions() error {
	if s.rate != nil && !(math.Abs(*s.rate) <= 1) {
		return fmt.Errorf("the interest rate is %v: give it in decimals a year, such as 0.024", *s.rate)
	}
	if x := s.index; x != nil && (!(min(x.Up, x.Down) > 0) || math.IsInf(x.Total(), 0)) {
		return fmt.Errorf("the jump indices are %v and %v: give two positive numbers, such as 0.012 and 0.015", x.Up, x.Down)
	}
	return nil
}

// Exhibits lists every table and figure but the scorecard.
func (s *Study) Exhibits() []papers.Entry {
	table, figure := papers.NewEntry[*exhibit.Table], papers.NewEntry[*exhibit.Figure]
	entries := []papers.Entry{
		table("table-5.1", s.Table5_1), table("table-5.2", s.Table5_2), table("table-5.3", s.Table5_3), table("table-5.4", s.Table5_4), table("table-5.5", s.Table5_5),
		table("table-b.1", s.TableB1), table("table-b.2", s.TableB2), table("table-c.1", s.TableC1), table("table-d.1", s.TableD1),
	}
	for i, method := range []func() *exhibit.Table{s.TableE1, s.TableE2, s.TableE3, s.TableE4, s.TableE5, s.TableE6} {
		entries = append(entries, table(fmt.Sprint("table-e.", i+1), method))
	}
	return append(entries, table("text", s.Text), table("truth", s.TruthTable), table("methods", s.Methods),
		figure("figure-5.1", s.Figure5_1), figure("figure-5.2", s.Figure5_2), figure("figure-5.3", s.Figure5_3), figure("figure-5.4", s.Figure5_4),
		figure("figure-5.5", s.Figure5_5), figure("figure-5.6", s.Figure5_6), figure("figure-5.7", s.Figure5_7), figure("figure-b.1", s.FigureB1),
		figure("figure-c.1", s.FigureC1), figure("figure-c.2", s.FigureC2), figure("figure-c.3", s.FigureC3), figure("figure-d.1", s.FigureD1),
		figure("left-jump-betas", s.LeftJumpBetas), figure("truth-over-time", s.TruthFigure))
}
