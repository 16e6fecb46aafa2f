package tailrisk

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/realized"
)

// The thresholds, in at-the-money standard deviations σ√τ.
const (
	UpCutoff   = 1.75 // k⁺
	DownCutoff = -2.0 // k⁻

	downShapeCutoff = -3.0 // the left shape uses deeper puts
)

// Shapes are the decay rates of the two tails.
type Shapes struct {
	AlphaQUp, AlphaQDown float64 // a⁺ and a⁻, under Q
	Gamma                float64 // the shape premium γ
}

// AlphaUp returns the right tail's decay rate under P, α⁺ = a⁺ - γ.
func (s Shapes) AlphaUp() float64 { return s.AlphaQUp - s.Gamma }

// AlphaDown returns the left tail's decay rate under P, α⁻ = a⁻ + γ.
func (s Shapes) AlphaDown() float64 { return s.AlphaQDown + s.Gamma }

// tilt returns ∫e^(-γx) f(x) dx on each side, for jumps beyond up and down.
func (s Shapes) tilt(up, down float64) Sides {
	return Sides{
		Up:   math.Exp(-s.Gamma*up) * s.AlphaUp() / (2 * s.AlphaQUp),
		Down: math.Exp(-s.Gamma*down) * s.AlphaDown() / (2 * s.AlphaQDown),
	}
}

// Sides is a value for the right tail and one for the left.
type Sides struct{ Up, Down float64 }

// Total returns the sum of both sides.
func (s Sides) Total() float64 { return s.Up + s.Down }

// Jumps is the law of large jumps in one month, under both measures.
type Jumps struct {
	Shapes
	LambdaQ    float64 // jumps a year under Q
	Phi        float64 // the intensity premium φ; while it is NaN, so is all that needs P's intensity
	KUp, KDown float64 // the thresholds k⁺ and k⁻, as log returns
}

// Lambda returns the jumps a year under P, λ = λQ e^-φ / ∫e^(-γx) f(x) dx (eq. 3.13).
func (j Jumps) Lambda() float64 {
	return j.LambdaQ * math.Exp(-j.Phi) / j.tilt(j.KUp, j.KDown).Total()
}

// tail is one side of a jump measure: rate jumps a year, of size
// sign × (edge + an exponential variable with the given decay).
type tail struct{ rate, decay, edge, sign float64 }

func (j Jumps) physical() (up, down tail) {
	half := j.Lambda() / 2
	return tail{half, j.AlphaUp(), j.KUp, 1}, tail{half, j.AlphaDown(), -j.KDown, -1}
}

func (j Jumps) riskNeutral() (up, down tail) {
	tilt := j.tilt(j.KUp, j.KDown)
	scale := j.LambdaQ / tilt.Total()
	return tail{scale * tilt.Up, j.AlphaQUp, j.KUp, 1}, tail{scale * tilt.Down, j.AlphaQDown, -j.KDown, -1}
}

// from moves the edge to a size, outward or inward, along the same density.
func (t tail) from(size float64) tail {
	return tail{t.rate * math.Exp(-t.decay*(size-t.edge)), t.decay, size, t.sign}
}

// gain is rate × E[e^(βx) - 1], or NaN if that is infinite.
func (t tail) gain(beta float64) float64 {
	b := t.sign * beta
	if b >= t.decay {
		return math.NaN()
	}
	return t.rate * (t.decay/(t.decay-b)*math.Exp(b*t.edge) - 1)
}

// drift is rate × E[x].
func (t tail) drift() float64 { return t.rate * t.sign * (t.edge + 1/t.decay) }

// variance is rate × E[x²].
func (t tail) variance() float64 {
	mean := t.edge + 1/t.decay
	return t.rate * (mean*mean + 1/(t.decay*t.decay))
}

// payoff is ∫(e^x - e^k)⁺ on the right and ∫(e^k - e^x)⁺ on the left.
func (t tail) payoff(k float64) float64 {
	return t.from(t.sign*k).rate * math.Exp(k) / (t.decay - t.sign)
}

// TailPrice returns the model's value of [Quote.Price] at the log moneyness k:
// a call's for k > 0 and a put's for k < 0 (eq. 4.1). It holds beyond the thresholds.
func (j Jumps) TailPrice(k float64) float64 {
	up, down := j.riskNeutral()
	if k > 0 {
		return up.payoff(k)
	}
	return down.payoff(k)
}

// ExpectedIndex returns the model's EJX⁺ and EJX⁻ (eq. 4.7): the yearly sums of
// (e^x - e^m)⁺ and (e^-m - e^x)⁺ under P, with each tail's density carried
// inward to the medium size m.
func (j Jumps) ExpectedIndex() Sides {
	up, down := j.physical()
	return Sides{up.payoff(realized.Medium), down.payoff(-realized.Medium)}
}
