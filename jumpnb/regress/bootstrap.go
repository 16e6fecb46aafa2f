package regress

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

// Significance holds the p-values of a slope against zero.
type Significance struct {
	// P is two-sided. Above is for the alternative that the slope is positive, and Below that it is negative.
	P, Above, Below float64
}

const bootstrapDraws = 999

// Bootstrap returns p-values for each coefficient; the constant's are NaN.
// Unlike the normal law's, they keep their size when returns overlap, and when
// a persistent predictor moves with the return (Stambaugh's bias).
//
// It is a wild bootstrap of the Newey-West t-statistic, with the slope at zero.
// One period's y follows the other regressors, and each regressor an AR(1) whose
// bias is corrected. Each period's shocks change sign together, at random, so they
// keep their size and their correlation. The draws are the same at every call.
func (r *Regression) Bootstrap() []Significance {
	out := make([]Significance, len(r.Coef))
	for j := range out {
		out[j] = r.significance(j, bootstrapDraws)
	}
	return out
}

func (r *Regression) significance(coefficient, draws int) Significance {
	undefined := Significance{math.NaN(), math.NaN(), math.NaN()}
	if coefficient == 0 || math.IsNaN(r.T[coefficient]) {
		return undefined
	}
	null, err := newNullWorld(r.data, coefficient-1)
	if err != nil {
		return undefined
	}
	random := rand.New(rand.NewPCG(1987, 1999))
	above, below, valid := 1.0, 1.0, 1.0
	for range draws {
		null.draw(random)
		switch t := null.tStatistic(r.Lags); {
		case t >= r.T[coefficient]:
			above, valid = above+1, valid+1
		case t < r.T[coefficient]:
			below, valid = below+1, valid+1
		}
	}
	return Significance{P: min(1, 2*min(above, below)/valid), Above: above / valid, Below: below / valid}
}

// nullWorld draws data in which the last regressor has no slope.
type nullWorld struct {
	observed, drawn design
	// coef and shocks are the fit of one period's y without the last regressor.
	coef, shocks []float64
	means        []float64
	processes    []autoregression
	// The rest is room for tStatistic.
	y, sums []float64
	columns [][]float64
}

func newNullWorld(d design, tested int) (*nullWorld, error) {
	// The tested regressor goes last, and the periods outside the sample go.
	first, end := d.rows[0], d.rows[len(d.rows)-1]+d.span
	own := design{y: d.y[first:end], span: d.span}
	for _, x := range slices.Concat(d.x[:tested], d.x[tested+1:], d.x[tested:tested+1]) {
		own.x = append(own.x, x[first:end])
	}
	for _, t := range d.rows {
		own.rows = append(own.rows, t-first)
	}
	others := design{y: own.y, span: 1, x: own.x[:len(own.x)-1]}
	fit, err := others.fit(own.rows)
	if err != nil {
		return nil, err
	}
	w := &nullWorld{observed: own, coef: fit.Coef, shocks: slices.Clone(own.y)}
	w.drawn = design{y: make([]float64, len(own.y)), span: own.span, rows: own.rows}
	w.y, w.sums = make([]float64, len(own.rows)), make([]float64, len(own.y)+1)
	w.means = lists.Map(own.x, meanOfPresent)
	for t := range w.shocks {
		w.shocks[t] -= w.expected(own.x, t)
	}
	for _, x := range own.x {
		w.processes = append(w.processes, newAutoregression(x, w.shocks))
		w.drawn.x, w.columns = append(w.drawn.x, slices.Clone(x)), append(w.columns, make([]float64, len(own.rows)))
	}
	return w, nil
}

// expected is one period's y under the null. A regressor that is missing, within an overlap, counts as its mean.
func (w *nullWorld) expected(x [][]float64, t int) float64 {
	y := w.coef[0]
	for k, slope := range w.coef[1:] {
		if v := x[k][t]; !math.IsNaN(v) {
			y += slope * v
		} else {
			y += slope * w.means[k]
		}
	}
	return y
}

// autoregression is x[t+1] = mean + rho (x[t] - mean) + shocks[t]. A shock is NaN beside a missing value.
type autoregression struct {
	mean, rho float64
	shocks    []float64
}

// newAutoregression estimates rho given the same period's shock to y. Under the null
// that is more exact than least squares on x alone, whose error moves with the
// t-statistic and would make the test reject too often.
func newAutoregression(x, y []float64) autoregression {
	a := autoregression{mean: meanOfPresent(x), shocks: make([]float64, len(x)-1)}
	var now, next, given []float64
	for t := range a.shocks {
		if !math.IsNaN(x[t] + x[t+1] + y[t]) {
			now, next, given = append(now, x[t]), append(next, x[t+1]), append(given, y[t])
		}
	}
	if alone, err := OLS(next, now); err == nil {
		fit, err := OLS(next, now, given)
		if err != nil {
			fit = alone
		}
		// Least squares falls short by (1 + 3ρ)/n on average, times the share of the shocks' variance that y leaves.
		bias := (1 + 3*fit.Coef[1]) / float64(len(now))
		if alone.Sigma > fit.Sigma {
			bias *= math.Pow(fit.Sigma/alone.Sigma, 2)
		}
		a.rho = max(-1, min(1, fit.Coef[1]+bias))
	}
	for t := range a.shocks {
		a.shocks[t] = x[t+1] - a.mean - a.rho*(x[t]-a.mean)
	}
	floats.AddConst(-meanOfPresent(a.shocks), a.shocks)
	return a
}

func meanOfPresent(x []float64) float64 {
	var sum, n float64
	for _, v := range x {
		if !math.IsNaN(v) {
			sum, n = sum+v, n+1
		}
	}
	return sum / n
}

// draw rebuilds the series. After a gap, a regressor starts again from its observed value.
func (w *nullWorld) draw(random *rand.Rand) {
	var bits uint64
	for t, shock := range w.shocks {
		if bits >>= 1; t%64 == 0 {
			bits = random.Uint64()
		}
		sign := float64(bits&1)*2 - 1
		w.drawn.y[t] = w.expected(w.drawn.x, t) + sign*shock
		for k := range w.processes {
			if a, x := &w.processes[k], w.drawn.x[k]; t < len(a.shocks) && !math.IsNaN(a.shocks[t]) {
				x[t+1] = a.mean + a.rho*(x[t]-a.mean) + sign*a.shocks[t]
			}
		}
	}
}

// tStatistic is the last slope's Newey-West t in the drawn data, as OLS would give it, without allocating.
func (w *nullWorld) tStatistic(lags int) float64 {
	for t, y := range w.drawn.y {
		if w.sums[t+1] = w.sums[t]; !math.IsNaN(y) {
			w.sums[t+1] += y
		}
	}
	for i, t := range w.drawn.rows {
		w.y[i] = w.sums[t+w.drawn.span] - w.sums[t]
	}
	centre(w.y)
	var slope float64
	for k, q := range w.columns {
		for i, t := range w.drawn.rows {
			q[i] = w.drawn.x[k][t]
		}
		centre(q)
		for _, earlier := range w.columns[:k] {
			floats.AddScaled(q, -floats.Dot(earlier, q), earlier)
		}
		floats.Scale(1/math.Sqrt(floats.Dot(q, q)), q)
		slope = floats.Dot(q, w.y)
		floats.AddScaled(w.y, -slope, q)
	}
	floats.Mul(w.y, w.columns[len(w.columns)-1])
	return slope / math.Sqrt(bartlett(w.y, lags))
}

func centre(x []float64) { floats.AddConst(-floats.Sum(x)/float64(len(x)), x) }

// bartlett is Σₗ (1 - |l|/(lags+1)) Σₜ uₜuₜ₋ₗ, which is the sum of the squared moving sums of lags+1 terms, over lags+1.
func bartlett(u []float64, lags int) float64 {
	var window, total float64
	for t := range len(u) + lags {
		if t < len(u) {
			window += u[t]
		}
		if t > lags {
			window -= u[t-lags-1]
		}
		total += window * window
	}
	return total / float64(lags+1)
}
