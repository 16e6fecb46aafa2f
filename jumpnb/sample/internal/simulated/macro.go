package simulated

import (
	"math"
	"path"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Levels returns the VIX or a macro series by its role, such as "macro/BAA".
func (w World) Levels(role string) (series.Series, bool) {
	s, ok := w.history().levels[role]
	return s, ok
}

// Levels returns the bundled sample's.
func Levels(role string) (series.Series, bool) { return World{}.Levels(role) }

// vix is a decimal.
func (w World) vix(d *day) float64 {
	if w.Heston {
		return d.hestonVIX()
	}
	// VIX² is the diffusive variance plus the jumps' part, which is minus the premium at zero.
	return math.Sqrt(math.Pow(d.diffusiveVolatility(), 2) - d.jumps.ContinuousVariancePremium(0, 0))
}

// drawLevels drives every series by the index's volatility, as a measure of stress, and by noise of its own.
func (w World) drawLevels(days []day) map[string]series.Series {
	all, rng := map[string]series.Series{}, w.random(streamMacro, 0)
	add := func(role string, d series.Date, v float64) {
		s := all[role]
		all[role] = series.Series{Name: path.Base(role), Dates: append(s.Dates, d), Values: append(s.Values, math.Round(1000*v)/1000)}
	}
	var noise [8]wander
	spending, production, prices, bill := 6500.0, 90.0, 168.0, 0.0
	month := func(first series.Date, stress float64) {
		bill = max(2+1.5*noise[0].next(rng, 0.99)-0.5*stress, 0.02)
		long := 0.5*bill + 2.6 + 0.5*noise[1].next(rng, 0.97)
		prime := long + 1.3 + 0.35*stress + 0.15*noise[2].next(rng, 0.9)
		spending *= 1.0035 - 0.002*stress + 0.003*rng.NormFloat64()
		production *= 1.0005 - 0.004*stress + 0.005*rng.NormFloat64()
		prices *= 1.0018 - 0.0008*stress + 0.002*rng.NormFloat64()
		for id, v := range map[string]float64{
			"TB3MS": bill, "GS10": long, "AAA": prime, "BAA": prime + math.Exp(0.5*stress+0.15*noise[3].next(rng, 0.9)),
			"PCE": spending, "INDPRO": production, "CPIAUCSL": prices,
			"HOUST": 1300 * math.Exp(0.25*noise[4].next(rng, 0.98)-0.15*stress), "UMCSENT": 85 - 8*stress + 7*noise[5].next(rng, 0.95),
		} {
			add("macro/"+id, first, v)
		}
	}
	month(days[0].date.MonthStart(-2), 0)
	month(days[0].date.MonthStart(-1), 0)
	for t, d := range days {
		stress := math.Log(d.volatility / 0.2)
		add("macro/DTB3", d.date, bill)
		add("vix", d.date, 100*w.vix(&d))
		add("macro/ADS", d.date, -stress+0.5*noise[6].next(rng, 0.99))
		if t%5 == 0 {
			add("macro/NFCI", d.date, stress-0.3+0.25*noise[7].next(rng, 0.97))
		}
		if t+1 == len(days) || days[t+1].date >= d.date.MonthStart(1) {
			month(d.date.MonthStart(0), stress)
		}
	}
	return all
}
