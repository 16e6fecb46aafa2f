package simulated

import (
	"math"
	"math/cmplx"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
)

// cumulant is ∫(e^(zx) - 1) over the measure.
func (m measure) cumulant(z complex128) (sum complex128) {
	for _, s := range m {
		outward, decay := complex(s.sign, 0)*z, complex(s.decay, 0)
		sum += complex(s.rate, 0) * (cmplx.Exp(outward*realized.Medium)*decay/(decay-outward) - 1)
	}
	return sum
}

// hestonCumulant is log E[e^(zX)] of the diffusion's log return over the forward, from the variance v.
func hestonCumulant(z complex128, v, years float64) complex128 {
	const xi2 = volOfVol * volOfVol
	b, tau := reversion-leverage*volOfVol*z, complex(years, 0)
	root := cmplx.Sqrt(b*b - xi2*z*(z-1))
	ratio, fade := (b-root)/(b+root), cmplx.Exp(-root*tau)
	level := reversion * meanVariance * ((b-root)*tau - 2*cmplx.Log((1-ratio*fade)/(1-ratio)))
	return (level + complex(v, 0)*(b-root)*(1-fade)/(1-ratio*fade)) / xi2
}

// fourierLaw prices options on the sum of Heston's diffusion and any number of jumps. With
// M(u) = E[e^((½+iu)X)], and B(u) the same for a normal law,
//
//	price = Black price + e^(k/2)/π ∫₀^∞ Re[e^(-iuk) (B(u) - M(u))]/(u² + ¼) du.
//
// The difference has no pole, so the trapezoid rule errs only by the prices a period away in k.
type fourierLaw struct {
	sd    float64
	terms []complex128
}

// fourierStep makes that period 3.
const fourierStep = 2 * math.Pi / 3

func (d *day) fourierLaw(years float64) fourierLaw {
	const negligible = 1e-10
	l, q := fourierLaw{sd: d.volatility * math.Sqrt(years)}, riskNeutral(d.jumps)
	compensator := complex(q.gain(), 0)
	for u := 0.0; ; u += fourierStep {
		z, square := complex(0.5, u), u*u+0.25
		model := cmplx.Exp(hestonCumulant(z, d.variance, years) + complex(years, 0)*(q.cumulant(z)-z*compensator))
		normal := math.Exp(-l.sd * l.sd * square / 2)
		l.terms = append(l.terms, (complex(normal, 0)-model)*complex(fourierStep/(math.Pi*square), 0))
		if (normal+cmplx.Abs(model))/square < negligible {
			l.terms[0] /= 2
			return l
		}
	}
}

// price is that of the option out of the money at the log moneyness k, undiscounted and over the forward.
func (l fourierLaw) price(k float64) float64 {
	turn, sum := cmplx.Rect(1, -fourierStep*k), 0i
	for i := len(l.terms) - 1; i >= 0; i-- {
		sum = sum*turn + l.terms[i]
	}
	return max(chain.Black(k, l.sd)+math.Exp(k/2)*real(sum), 0)
}
