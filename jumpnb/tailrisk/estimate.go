package tailrisk

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/realized"
)

// The fewest slopes on each side, and put-call pairs, that make an estimate.
const (
	fewestSlopes = 5
	fewestPairs  = 10
)

// Estimate finds a month's shapes and risk-neutral intensity from its quotes.
// Phi is left NaN; see [IntensityPremium].
func Estimate(days []Day) (Jumps, error) {
	shapes, err := EstimateShapes(days)
	if err != nil {
		return Jumps{}, err
	}
	return EstimateIntensity(days, shapes)
}

// EstimateShapes finds the shapes from any number of days: one month's, or a
// whole sample's for the benchmark with constant shapes.
//
// The median slope of the log price between neighbouring strikes is 1 - a⁺ for
// calls beyond k⁺, and 1 + a⁻ for puts beyond -3σ√τ (eq. 4.3). γ minimises the
// absolute deviations, over same-day put-call pairs, from
//
//	log(πQ⁻/πQ⁺) = γ(k⁺ - k⁻) + log(a⁺α⁻/(α⁺a⁻))   (eq. 3.12).
func EstimateShapes(days []Day) (Shapes, error) {
	var up, down []float64
	for _, d := range days {
		if err := d.check(); err != nil {
			return Shapes{}, err
		}
		up = appendSlopes(up, beyond(d.Calls, UpCutoff*d.SD))
		down = appendSlopes(down, beyond(d.Puts, downShapeCutoff*d.SD))
	}
	if len(up) < fewestSlopes || len(down) < fewestSlopes {
		return Shapes{}, fmt.Errorf("too few deep quotes: %d pairs of neighbouring calls and %d of puts, where each side needs %d", len(up), len(down), fewestSlopes)
	}
	s := Shapes{AlphaQUp: 1 - median(up), AlphaQDown: median(down) - 1}
	if !(s.AlphaQUp > 1 && s.AlphaQDown > 0) {
		return Shapes{}, fmt.Errorf("prices fall too slowly for exponential tails: the decay rates are %.3g on the right and %.3g on the left", s.AlphaQUp, s.AlphaQDown)
	}
	levels, err := intensityPairs(days, s)
	if err != nil {
		return Shapes{}, err
	}
	if s.Gamma, err = shapePremium(levels, s.AlphaQUp, s.AlphaQDown); err != nil {
		return Shapes{}, err
	}
	return s, nil
}

func appendSlopes(slopes []float64, quotes []Quote) []float64 {
	for i := 1; i < len(quotes); i++ {
		slopes = append(slopes, math.Log(quotes[i].Price/quotes[i-1].Price)/(quotes[i].K-quotes[i-1].K))
	}
	return slopes
}

// shapePremium bisects for the γ at which the sum of absolute deviations stops
// falling. Each day's model log odds rise with γ, so that sum's slope is a
// weighted count of the pairs below the model less those above it.
func shapePremium(days []pairs, up, down float64) (float64, error) {
	falling := func(gamma float64) bool {
		odds, oddsSlope := up*(down+gamma)/((up-gamma)*down), 1/(down+gamma)+1/(up-gamma)
		var excess float64
		for _, d := range days {
			above := d.ratiosAbove(odds * math.Exp(gamma*d.width))
			excess += (d.width + oddsSlope) * float64(2*above-len(d.calls)*len(d.puts))
		}
		return excess > 0
	}
	low, high := -down, up-1
	if falling(high) {
		return 0, errors.New("puts are too dear against calls for any shape premium that leaves the expected jump finite")
	}
	for range 40 {
		if middle := (low + high) / 2; falling(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2, nil
}

// EstimateIntensity finds λQ given the shapes. Each call beyond k⁺ reveals
// λQ πQ⁺ and each put beyond k⁻ reveals λQ πQ⁻; log λQ is the median log of their
// sum over same-day pairs. The thresholds are the means over the days.
func EstimateIntensity(days []Day, s Shapes) (Jumps, error) {
	levels, err := intensityPairs(days, s)
	if err != nil {
		return Jumps{}, err
	}
	sd := meanSD(days)
	return Jumps{Shapes: s, LambdaQ: math.Exp(medianLogSum(levels)), Phi: math.NaN(), KUp: UpCutoff * sd, KDown: DownCutoff * sd}, nil
}

func intensityPairs(days []Day, s Shapes) ([]pairs, error) {
	return dividePrices(days, func(i int) (up, down tail) {
		sd := days[i].thresholdSD()
		return tail{1, s.AlphaQUp, UpCutoff * sd, 1}, tail{1, s.AlphaQDown, -DownCutoff * sd, -1}
	})
}

// IntensityPremium finds φ (eq. 4.8), given each day's expected jump index.
// That index fixes P's density of medium-sized jumps; the prices show the same
// density times e^(φ - γx).
func IntensityPremium(days []Day, s Shapes, expected []Sides) (float64, error) {
	if len(expected) != len(days) {
		return 0, fmt.Errorf("there are %d days and %d expected jump indices: give one for each day", len(days), len(expected))
	}
	for i, e := range expected {
		if !(e.Up > 0 && e.Down > 0) || math.IsInf(e.Total(), 0) {
			return 0, fmt.Errorf("the expected jump index on %s is %g up and %g down, and both must be positive", days[i].Date, e.Up, e.Down)
		}
	}
	const m = realized.Medium
	levels, err := dividePrices(days, func(i int) (up, down tail) {
		// P's rates of jumps beyond ±m, spread over sizes as under Q.
		return tail{expected[i].Up * (s.AlphaUp() - 1) * math.Exp(-m), s.AlphaQUp, m, 1},
			tail{expected[i].Down * (s.AlphaDown() + 1) * math.Exp(m), s.AlphaQDown, m, -1}
	})
	if err != nil {
		return 0, err
	}
	return medianLogSum(levels) - math.Log(2*s.tilt(m, -m).Total()), nil
}

// dividePrices divides each price beyond the thresholds by its value under the
// day's tails. Days without a pair are left out.
func dividePrices(days []Day, tails func(day int) (up, down tail)) ([]pairs, error) {
	usable := true
	divide := func(quotes []Quote, t tail) []float64 {
		ratios := make([]float64, len(quotes))
		for i, q := range quotes {
			ratios[i] = q.Price / t.payoff(q.K)
			usable = usable && ratios[i] > 0 // an overflow is one more large value to a median
		}
		slices.Sort(ratios)
		return ratios
	}
	var out []pairs
	for i, d := range days {
		if err := d.check(); err != nil {
			return nil, err
		}
		calls, puts := beyond(d.Calls, UpCutoff*d.SD), beyond(d.Puts, DownCutoff*d.SD)
		if len(calls) > 0 && len(puts) > 0 {
			up, down := tails(i)
			out = append(out, pairs{divide(calls, up), divide(puts, down), (UpCutoff - DownCutoff) * d.thresholdSD()})
		}
	}
	if !usable {
		return nil, errors.New("the shapes give some options no positive value: they need a⁺ > 1, α⁺ > 1, a⁻ > 0 and α⁻ > 0")
	}
	if n := countPairs(out); n < fewestPairs {
		return nil, fmt.Errorf("too few deep quotes: %d same-day put-call pairs, where %d are needed", n, fewestPairs)
	}
	return out, nil
}
