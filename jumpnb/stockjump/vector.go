package stockjump

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

// InFlight is how many fits to run at once, each in its own goroutine, for the
// most speed. Their passes over the data share the processor's vector lanes,
// and no result depends on which others run beside it.
func InFlight() int {
	if !lanes.Available() {
		return runtime.GOMAXPROCS(0)
	}
	// Some fits are always between two passes.
	return (lanes.Width + 2) * runtime.GOMAXPROCS(0)
}

// inLanes is a stock's likelihood, with its days laid out for the vector kernels.
type inLanes struct {
	*likelihood
	kind kernel.Kind
	days []layout.Day[float64]
	// constant is the part of the log-likelihood that the kernels leave out.
	constant float64
}

// inLanes returns the vector twin of l.logLik.
func (l *likelihood) inLanes() *inLanes {
	v := &inLanes{likelihood: l, days: make([]layout.Day[float64], 0, len(l.own))}
	v.kind = kernel.Kind{Joint: l.given == nil, Conditional: l.Likelihood == Conditional}
	var given mixture.LogSum
	densities := 0
	for t, r := range l.Returns {
		day := layout.Day[float64]{Return: r, Spread: l.Spread[t], Market: l.Market[t]}
		switch absent := math.IsNaN(r); {
		case l.given == nil && absent:
			day.Return, day.Spread, day.Absent = 0, 0, -1
			densities++
		case l.given == nil:
			densities += 2
		case absent:
			continue
		default:
			market := &l.path[t]
			day.Market, day.Variance, day.Intensity = market.x, market.variance.Total(), market.intensity
			if densities++; l.Likelihood == Conditional {
				given.Add(market.density)
				densities++
			}
		}
		v.days = append(v.days, day)
	}
	v.constant = -float64(densities)*math.Log(2*math.Pi)/2 - given.Total()
	return v
}

var passes = sync.Pool{New: func() any { return new(kernel.Pass) }}

// logLik leaves to the plain pass the rare values at which the kernels would underflow.
func (v *inLanes) logLik(z []float64, d *mle.Derivs) float64 {
	p := passes.Get().(*kernel.Pass)
	defer passes.Put(p)
	if p.WantOuter = d != nil && d.PerObservation(); !v.run(p, z) {
		return v.likelihood.logLik(z, d)
	}
	if d != nil {
		d.AddTotals(p.Totals(len(z)))
	}
	return p.LogLik + v.constant
}

// collapse needs no plain pass where the variances would be sound even at their least on every day.
func (v *inLanes) collapse(z []float64) string {
	p := passes.Get().(*kernel.Pass)
	defer passes.Put(p)
	// The variances are the same under both likelihoods.
	marginal := inLanes{likelihood: v.likelihood, days: v.days, kind: kernel.Kind{Joint: v.kind.Joint}}
	if p.WantOuter = false; marginal.run(p, z) {
		always := func(h float64) []float64 { return slices.Repeat([]float64{h}, len(v.days)) }
		if v.collapsed(always(p.Narrowest.Market), always(p.Narrowest.Stock)) == "" {
			return ""
		}
	}
	return v.likelihood.collapse(z)
}

// run reports whether the kernels could compute the pass at z.
func (v *inLanes) run(p *kernel.Pass, z []float64) bool {
	p.Kind, p.Days = v.kind, v.days
	defer func() { p.Days = nil }()
	v.prepare(p, z)
	return p.Run()
}

// prepare gives a pass its constants and its first state.
func (v *inLanes) prepare(p *kernel.Pass, z []float64) {
	plain, market, stock := v.begin(z)
	e := plain.exposure
	p.Constants = layout.Constants[float64]{
		Market: plain.market.laidOut(), Stock: plain.stock.laidOut(),
		Exposure:  layout.Exposure[float64]{Beta1: e.z[0], Beta2: e.z[1], P1: e.z[2], P2: e.z[3], Phi: e.correlation},
		PerShared: e.perShared, ByPhi: e.byPhi, ByMarket: e.byMarket.laidOut(), ByStock: e.byStock.laidOut(),
	}
	p.First = layout.State[float64]{Market: market.laidOut(), Stock: stock.laidOut()}
	for i := range layerSize {
		p.First.MarketBy[i], p.First.StockBy[plain.stockFrom+i] = plain.marketFirst[i].laidOut(), plain.stockFirst[i].laidOut()
	}
}

func (l *layer) laidOut() layout.Layer[float64] {
	out := layout.Layer[float64]{PerJump: l.perJump.value, PerJumpBy: l.perJump.laidOut()}
	copy(lanes.Cells[float64](&out.Working), l.z[:])
	return out
}

func (g growth) laidOut() layout.Slopes[float64] {
	return layout.Slopes[float64]{Price: g.x, Theta: g.theta, Delta: g.delta}
}

func (s state) laidOut() layout.Level[float64] {
	return layout.Level[float64]{Long: s.variance.Long, Short: s.variance.Short, Intensity: s.intensity}
}
