package tailrisk

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

// fitCutoff is where the calls of [FitCalls] begin, in at-the-money standard deviations.
const fitCutoff = 1.0

// fewestCalls is the least from which the three parameters of a CallFit are estimated.
const fewestCalls = 12

// CallFit splits a month's calls into a diffusive part and an exponential tail,
//
//	Price = Black(k, Share × SD)/τ + exp(LogLevel + (1 - a⁺)k).
//
// The paper reads all of a call beyond k⁺ as the tail. But so near the money much of it is diffusive.
type CallFit struct {
	// Share is the diffusion's share of the at-the-money volatility.
	Share              float64
	LogLevel, AlphaQUp float64
}

// Tail returns the part of a call's [Quote.Price] that is due to jumps.
func (c CallFit) Tail(k float64) float64 { return math.Exp(c.LogLevel + (1-c.AlphaQUp)*k) }

// call is a quote with what its day says of it.
type call struct{ k, logPrice, sd, years float64 }

// FitCalls fits the calls beyond one at-the-money standard deviation, by least absolute deviations of
// the log prices, smoothed within 5%. Each day needs its Years.
func FitCalls(days []Day) (CallFit, error) {
	var calls []call
	for _, d := range days {
		if err := d.check(); err != nil {
			return CallFit{}, err
		} else if !(d.Years > 0) {
			return CallFit{}, fmt.Errorf("the time to expiry on %s is %v, and must be positive", d.Date, d.Years)
		}
		for _, q := range beyond(d.Calls, fitCutoff*d.SD) {
			calls = append(calls, call{q.K, math.Log(q.Price), d.SD, d.Years})
		}
	}
	if len(calls) < fewestCalls {
		return CallFit{}, fmt.Errorf("too few deep quotes: %d calls, where their fit needs %d", len(calls), fewestCalls)
	}
	// The search starts with a tail that falls by e² over a standard deviation, through the outer half of the calls.
	slices.SortFunc(calls, func(a, b call) int { return cmp.Compare(a.k/a.sd, b.k/b.sd) })
	slope, last := 2/meanSD(days), calls[len(calls)-1]
	level := median(lists.Map(calls[len(calls)/2:], func(q call) float64 { return q.logPrice + slope*q.k }))
	fit, loss := CallFit{Share: 0.75, LogLevel: level, AlphaQUp: 1 + slope}.descend(calls)
	if fit.Share < 0.5 { // the tail may have taken the diffusion's place, so start again with less of it
		if other, otherLoss := (CallFit{Share: 0.95, LogLevel: level - 1, AlphaQUp: 1 + slope}).descend(calls); otherLoss < loss {
			fit = other
		}
	}
	// Of the outermost call's value, a tenth at least must be the tail's.
	if !(fit.AlphaQUp > 1 && 9*fit.Tail(last.k) > chain.Black(last.k, fit.Share*last.sd)/last.years) {
		return CallFit{}, errors.New("the calls show no exponential tail beside their diffusive value")
	}
	return fit, nil
}

// loss returns Σ √(e² + c²) over the errors e in log price, with the normal
// equations of its Gauss-Newton step in log Share, LogLevel and a⁺.
func (c CallFit) loss(calls []call) (loss float64, score [3]float64, information [9]float64) {
	const smoothing = 0.05
	for _, q := range calls {
		sd, tail := c.Share*q.sd, c.Tail(q.k)
		price, d := chain.Black(q.k, sd)/q.years+tail, sd/2-q.k/sd
		vega := sd * math.Exp(-d*d/2) / (math.Sqrt(2*math.Pi) * q.years)
		slopes, miss := [3]float64{vega / price, tail / price, -q.k * tail / price}, q.logPrice-math.Log(price)
		size := math.Sqrt(miss*miss + smoothing*smoothing)
		loss += size
		// The curvature of the loss is c²/size³. Far from zero that is too little to steer by.
		weight := max(smoothing*smoothing/(size*size), 0.15) / size
		for i, slope := range slopes {
			score[i] += slope * miss / size
			for j, other := range slopes {
				information[3*i+j] += weight * slope * other
			}
		}
	}
	return loss, score, information
}

// descend is Levenberg and Marquardt's search. It returns the loss too.
func (c CallFit) descend(calls []call) (CallFit, float64) {
	loss, score, information := c.loss(calls)
	damping := 1e-2
	for range 300 {
		damped, step := information, [3]float64{}
		for i := range step {
			damped[4*i] *= 1 + damping
		}
		if mat.NewVecDense(3, step[:]).SolveVec(mat.NewDense(3, 3, damped[:]), mat.NewVecDense(3, score[:])) != nil || floats.Dot(step[:], score[:]) < 1e-8 {
			break
		}
		// A long step can land where the diffusion is worth nothing, and the loss is flat in its share.
		const longest = 0.1
		floats.Scale(min(1, longest/math.Abs(step[0])), step[:])
		next := CallFit{c.Share * math.Exp(step[0]), c.LogLevel + step[1], c.AlphaQUp + step[2]}
		if nextLoss, nextScore, nextInformation := next.loss(calls); nextLoss < loss {
			c, loss, score, information, damping = next, nextLoss, nextScore, nextInformation, damping/10
		} else {
			damping = max(10*damping, 1e-4)
		}
	}
	return c, loss
}

// Apply returns a month's days as the estimators should see them: each deep call
// is replaced by its fitted tail, and the thresholds are fixed for the month.
func (c CallFit) Apply(days []Day) []Day {
	sd, fitted := meanSD(days), make([]Day, len(days))
	for i, d := range days {
		d = d.Deep()
		d.Calls, d.monthSD = slices.Clone(d.Calls), sd
		for j, q := range d.Calls {
			d.Calls[j].Price = c.Tail(q.K)
		}
		fitted[i] = d
	}
	return fitted
}

func withFittedCalls(days []Day) ([]Day, error) {
	fit, err := FitCalls(days)
	return fit.Apply(days), err
}
