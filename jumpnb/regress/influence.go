package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Influence says how a slope fares without the few periods that help it most.
type Influence struct {
	// Dates are those periods: three, and one more for each period of overlap, but at most a tenth of the sample.
	Dates []series.Date
	// Coef and T are the slope and its Newey-West t-statistic without them. They are NaN if the regressor is then constant.
	Coef, T float64
	// Driven says that the slope is significant at 10%, and that without these
	// periods either it is halved, or its t-statistic is halved and no longer significant.
	Driven bool
}

// significantT is the normal law's two-sided 10% point.
const significantT = 1.645

// Influence checks each coefficient. The constant's entry is empty.
func (r *Regression) Influence() []Influence {
	out := make([]Influence, len(r.Coef))
	few := min(2+r.data.span, r.N()/10)
	for j := 1; j < len(out) && few > 0; j++ {
		// One at a time, the periods that raise the slope most can hide behind each other, so try those that weigh most too.
		raising, heavy := r.without(j, few, (*Fit).raises), r.without(j, few, (*Fit).weighs)
		if out[j] = raising; heavy.Driven && !raising.Driven {
			out[j] = heavy
		}
	}
	return out
}

// raises is how far coefficient j, whose sign is direction, moves toward zero when row t is left out.
func (f *Fit) raises(t, j int, direction, leverage float64) float64 {
	return direction * f.influence.At(t, j) * f.Residuals[t] / max(1-leverage, 1e-12)
}

// weighs is how much row t's y moves coefficient j, whatever its sign.
func (f *Fit) weighs(t, j int, _, _ float64) float64 { return math.Abs(f.influence.At(t, j)) }

// without drops the row with the highest score, refits, and repeats.
func (r *Regression) without(j, few int, score func(f *Fit, t, j int, direction, leverage float64) float64) Influence {
	in, direction := Influence{Coef: math.NaN(), T: math.NaN()}, math.Copysign(1, r.Coef[j])
	rows, dates, fit := slices.Clone(r.data.rows), slices.Clone(r.Dates), r.Fit
	var err error
	for err == nil && len(in.Dates) < few {
		scores := make([]float64, len(rows))
		for i, t := range rows {
			scores[i] = score(fit, i, j, direction, r.data.leverage(fit, i, t))
		}
		i := floats.MaxIdx(scores)
		in.Dates = append(in.Dates, dates[i])
		rows, dates = slices.Delete(rows, i, i+1), slices.Delete(dates, i, i+1)
		fit, err = r.data.fit(rows)
	}
	slices.Sort(in.Dates)
	if err == nil {
		in.Coef, in.T = fit.Coef[j], fit.NeweyWest(r.Lags).T[j]
	}
	t := math.Abs(r.T[j])
	survives := in.Coef/r.Coef[j] >= 0.5 && direction*in.T >= min(significantT, t/2)
	in.Driven = t >= significantT && !survives
	return in
}

// leverage is xₜ'(X'X)⁻¹xₜ for the fit's observation i, which is the design's row t.
func (d design) leverage(f *Fit, i, t int) float64 {
	h := f.influence.At(i, 0)
	for k, x := range d.x {
		h += f.influence.At(i, k+1) * x[t]
	}
	return h
}
