package xu

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// A need is the last input in the chain that an exhibit depends on.
type need int

const (
	needOptions need = iota
	needPhi
	needVIX
)

// enough names the first input that leaves fewer than the given number of months.
func (e *monthlies) enough(level need, months int) error {
	for _, check := range []struct {
		level need
		role  string
		has   func(i int, j tailrisk.Jumps) bool
	}{
		{needOptions, "options", func(_ int, j tailrisk.Jumps) bool { return known(j.LambdaQ) }},
		{needPhi, "intraday", func(_ int, j tailrisk.Jumps) bool { return known(j.Phi) }},
		{needVIX, "intraday", func(i int, j tailrisk.Jumps) bool { return known(j.Phi, e.expectedCV[i]) }},
		{needVIX, "vix", func(i int, j tailrisk.Jumps) bool { return known(j.Phi, e.expectedCV[i], e.vix[i]) }},
	} {
		if check.level > level {
			break
		}
		n := 0
		for i, j := range e.jumps {
			if check.has(i, j) {
				n++
			}
		}
		if n < months {
			reason := fmt.Sprintf("is too short: it gives %d monthly estimates, and this needs %d", n, months)
			return cmp.Or(e.lacks[check.role], error(&sample.MissingError{Role: check.role, Reason: reason}))
		}
	}
	return nil
}

// describe notes the data and the method.
func (e *monthlies) describe(c *exhibit.Caption, level need) {
	others := e.others
	if level == needOptions {
		others = nil
	}
	sample.Describe(c, sample.Input{Series: series.Series{Dates: e.expiries()}, Source: e.quoted.source}, others...)
	e.describeMethod(c, level)
}

// describeMethod notes the missing months, the departures from the paper, and how often a forecast was floored.
func (e *monthlies) describeMethod(c *exhibit.Caption, level need) {
	var missing []string
	for _, m := range e.months {
		if m.Missing != "" {
			missing = append(missing, m.Expiry.String())
		}
	}
	if missing != nil {
		c.Detail("", "%d of %d months have no estimate, the first on %s; the exported series say why.", len(missing), len(e.months), missing[0])
	}
	var departures []string
	if e.fittedCalls {
		departures = append(departures, "fitted calls")
	}
	switch {
	case level == needOptions:
	case e.index != nil:
		departures = append(departures, "a fixed jump index")
		c.Detail("", "The expected jump index is fixed at %v up and %v down.", e.index.Up, e.index.Down)
	case e.logLinear:
		departures = append(departures, "a log-linear jump index")
	case e.detected:
		departures = append(departures, "detected jumps only")
	}
	if departures != nil {
		c.Note("With %s.", strings.Join(departures, " and "))
	}
	if floored, days := e.floored(); floored > 0 && level != needOptions && e.index == nil {
		brief := ""
		if 10*floored > days {
			brief = "forecasts often at their floor"
		}
		c.Doubt("", brief, "On %d of %d quote days, a forecast from the intraday prices was raised to %v of its sample mean. The log-linear index needs no floor.",
			floored, days, realized.FloorShare)
	}
}

// noteBias warns on the exhibits that show the level of γ or of the jump premium.
func noteBias(c *exhibit.Caption) {
	c.Doubt("", "biased in simulations", "Where the truth is known, γ and the jump premium are estimated with a bias that depends on the world. The exhibit \"methods\" measures it.")
}

// table fills a table from at least the given number of monthly estimates.
func (s *Study) table(title string, level need, months int, fill func(t *exhibit.Table, e *monthlies) error) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		return s.with(&t.Caption, level, months, func(e *monthlies) error { return fill(t, e) })
	})
}

func (s *Study) figure(title string, level need, months int, draw func(f *exhibit.Figure, e *monthlies) error) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		return s.with(&f.Caption, level, months, func(e *monthlies) error { return draw(f, e) })
	})
}

func (s *Study) with(c *exhibit.Caption, level need, months int, work func(e *monthlies) error) error {
	e, err := s.estimates()
	if err == nil {
		err = e.enough(level, months)
	}
	if err != nil {
		return err
	}
	defer e.describe(c, level)
	return work(e)
}
