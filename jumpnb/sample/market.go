package sample

import (
	"fmt"
	"math"
	"path/filepath"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// daily reads the market or the index, or the other in its place.
func (s *Sample) daily(role string) (read.Daily, Source, error) {
	d, source, err := s.dailyOrOther(role)
	source.YearLength = s.yearLength
	source.report(d.Doubts, s.window)
	return d, source, err
}

func (s *Sample) dailyOrOther(role string) (read.Daily, Source, error) {
	switch {
	case s.err != nil:
		return read.Daily{}, Source{}, s.err
	case s.world.Heston:
		return s.world.Index(), Source{Label: "a simulated index", Simulated: true}, nil
	case s.bundled:
		return simulated.Index(), Source{Label: "the bundled S&P 500 index (real, without dividends)"}, nil
	case s.memory != nil:
		return *s.memory, Source{Label: s.memory.Returns.Name}, nil
	}
	var source Source
	path, err := s.file(role)
	if isMissing(err) {
		other := map[string]string{"market": "index", "index": "market"}[role]
		source.note("The %s stands in for the %s.", other, role)
		if path, err = s.file(other); isMissing(err) {
			folder, _ := filepath.Abs(s.path)
			err = fmt.Errorf("the sample %s has neither a market nor an index file: add one, such as index.csv", folder)
		}
		role = other
	}
	if err != nil {
		return read.Daily{}, source, err
	}
	d, err := parsed(path, s.optionsFor(role), read.Returns)
	d.Returns.Name, d.Prices.Name = role, role
	source.Label = fmt.Sprintf("%s (%s)", filepath.Base(path), reading(d.Report))
	if d.Excess {
		source.note("%s comes without RF, so it is used as it is, in excess of the risk-free rate.", d.Report.Column)
	}
	if n := d.Report.Dropped["no value"]; n > 0 {
		source.note("Rows of %s left out because they have no value: %d.", filepath.Base(path), n)
	}
	return d, source, err
}

// cut keeps the returns in the window, and notes what looks wrong in them.
func (s *Sample) cut(returns series.Series, source Source) (Input, error) {
	if returns.Dates == nil && returns.Len() > 0 {
		if s.window != series.Always() {
			return Input{}, fmt.Errorf("%s has no dates, so it cannot be cut to %s: leave the dates out", source.Label, s.window)
		}
		return Input{returns, source}, nil
	}
	in := Input{returns.Within(s.window), source}
	if in.Len() == 0 && returns.Len() > 0 {
		return in, &MissingError{source.Label, fmt.Sprintf("runs from %s and has no day from %s; choose other dates", returns.Span(), s.window)}
	}
	in.report(read.Doubts(in.Series), s.window)
	return in, nil
}

func (s *Sample) returns(role string) (Input, error) {
	d, source, err := s.daily(role)
	if err != nil {
		return Input{}, err
	}
	return s.cut(d.Returns, source)
}

// Index returns the index's daily log returns in percent.
func (s *Sample) Index() (Input, error) { return s.returns("index") }

// IndexLevel returns the index's closes. If the file holds returns, the level starts at 100.
func (s *Sample) IndexLevel() (Input, error) {
	d, source, err := s.daily("index")
	if level := 100.0; d.Prices.Len() == 0 {
		d.Prices = d.Returns.Map(func(r float64) float64 { level *= math.Exp(r / 100); return level })
	}
	if err == nil && d.Prices.Dates == nil {
		err = &MissingError{"index", "has no dates"}
	}
	if err != nil {
		return Input{}, err
	}
	return Input{d.Prices.Within(s.window), source}, nil
}

// Market returns the market's daily log returns in percent, less the risk-free rate if the sample has one.
func (s *Sample) Market() (Input, error) { return s.excessOf("market") }

// IndexExcess is Index less the risk-free rate, if the sample has one.
func (s *Sample) IndexExcess() (Input, error) { return s.excessOf("index") }

func (s *Sample) excessOf(role string) (Input, error) {
	if d, _, err := s.daily(role); err == nil && d.Excess {
		return s.returns(role)
	}
	return s.rates().excess(s.returns(role))
}
