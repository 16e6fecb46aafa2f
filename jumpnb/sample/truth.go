package sample

import (
	"fmt"
	"iter"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// World chooses how a simulated sample is drawn. The zero value gives the bundled sample.
type World struct {
	// Heston draws the index too: with stochastic volatility, leverage, and jumps on top of the diffusion.
	Heston bool
	// NoPremium sets γ = φ = 0, so that jumps have the same law under both measures.
	NoPremium bool
	// Seed gives other random numbers.
	Seed uint32
}

// Simulated returns a sample whose options, intraday prices, VIX, portfolios and macro
// series are drawn in the given world, on the bundled index's dates. TrueTails gives its truth.
func Simulated(w World) *Sample {
	s := Bundled()
	s.world = simulated.World(w)
	return s
}

// TrueTails returns the jump laws from which a simulated sample's options of
// that day were priced. It reports false for any other sample or day.
func (s *Sample) TrueTails(day series.Date) (tailrisk.Jumps, bool) {
	if !s.bundled {
		return tailrisk.Jumps{}, false
	}
	return s.world.Tails(day)
}

// SimulatedStock draws the i-th of any number of stocks on the bundled index's
// days, as the bundled ten are drawn. truth holds its joint parameters, in the
// order of stockjump's.
func SimulatedStock(i int) (returns series.Series, truth []float64) {
	stock, truth := simulated.Stock(i)
	return series.Series{Name: fmt.Sprintf("SIM-%d", i), Dates: simulated.Index().Returns.Dates, Values: stock.Returns, Synthetic: true}, truth
}

func (s *Sample) simulatedVersion() string { return s.world.Key() }

func (s *Sample) simulatedChains(keep func(date, expiry series.Date) bool) iter.Seq[chain.Chain] {
	return s.world.Chains(keep)
}

func (s *Sample) simulatedSessions() []realized.Session { return s.world.Sessions() }
