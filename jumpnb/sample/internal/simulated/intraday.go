package simulated

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// slots is the number of five-minute returns in a full session.
const slots = 78

// varianceShares returns the share of a full day's variance in the night, and then in each return of the session, which is U-shaped.
func varianceShares(date series.Date) []float64 {
	const halfDay, night = 42, 0.15
	shares := make([]float64, slots+1)
	if _, month, day := date.Time().Date(); month == time.December && day == 24 || month == time.July && day == 3 {
		shares = shares[:halfDay+1]
	}
	for i := range shares {
		x := float64(i)/slots - 0.55
		shares[i] = (1 - night) * (0.57 + 5*x*x) / slots
	}
	shares[0] = night
	return shares
}

func session(date series.Date, prices []float64) realized.Session {
	return realized.Session{Date: date, Open: 570, Step: 5, Prices: prices}
}

// Sessions returns five-minute prices that end on each day's close. Their jumps
// beyond realized.Medium arrive so that the expected jump index is the true one.
func (w World) Sessions() (sessions []realized.Session) {
	if w.Heston {
		_, sessions = w.hestonPath()
		return sessions
	}
	for t, d := range w.history().days {
		sessions = append(sessions, d.bridge(w.random(streamIntraday, t)))
	}
	return sessions
}

// bridge draws a session between two given closes.
func (d *day) bridge(rng *rand.Rand) realized.Session {
	const (
		meanExcess = 0.0025 // of a medium jump beyond the threshold
		smallJumps = 40.0   // a year
	)
	shares, variance := varianceShares(d.date), d.variance/series.TradingDays*math.Exp(0.4*rng.NormFloat64()-0.08)
	steps, total := make([]float64, len(shares)), 0.0
	for i, share := range shares {
		steps[i], total = math.Sqrt(variance*share)*rng.NormFloat64(), total+share
	}
	jump := func(perYear float64, size func() float64) {
		for range mixture.Poisson(rng, perYear/series.TradingDays) {
			steps[1+rng.IntN(len(steps)-1)] = size()
		}
	}
	medium, expected := func() float64 { return realized.Medium + meanExcess*rng.ExpFloat64() }, d.jumps.ExpectedIndex()
	jump(smallJumps, func() float64 {
		return math.Copysign(min(4*math.Sqrt(variance/slots), 0.8*realized.Medium), rng.NormFloat64())
	})
	jump(expected.Up/meanExcess, medium)
	jump(expected.Down/meanExcess, func() float64 { return -medium() })

	miss := d.logReturn
	for _, step := range steps {
		miss -= step
	}
	prices, level := make([]float64, len(steps)), math.Log(d.close)-d.logReturn
	for i, step := range steps {
		level += step + miss*shares[i]/total // a Brownian bridge to the close
		prices[i] = math.Round(100*math.Exp(level)) / 100
	}
	return session(d.date, prices)
}

// Sessions returns the bundled sample's.
func Sessions() []realized.Session { return World{}.Sessions() }
