package stockjump

import (
	"math"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// likelihood is the market's alone, the joint one, or a stock's given the market. It is safe for concurrent use.
type likelihood struct {
	Stock
	marketVariance, stockVariance float64
	// With given set, the market's parameters are held, and path is its state on each day.
	given *layer
	path  []state
}

type dayRecord struct {
	market, stock record
	link          link
}

var tapes = sync.Pool{New: func() any { return new([]dayRecord) }}

// pass is one run over the days.
type pass struct {
	*likelihood
	market, stock           *layer
	exposure                *exposure
	marketFirst, stockFirst [layerSize]state
	// stockFrom is the position of the stock's first parameter.
	stockFrom int
}

func (p *pass) trades(t int) bool { return p.Returns != nil && !math.IsNaN(p.Returns[t]) }

func (l *likelihood) logLik(z []float64, d *mle.Derivs) float64 {
	p := pass{likelihood: l, market: l.given}
	var market, stock state
	if l.given == nil {
		p.market, p.stockFrom = newLayer(z), layerSize
		market, p.marketFirst = p.market.start(l.marketVariance)
	}
	if l.Returns != nil {
		p.stock = newLayer(z[p.stockFrom:])
		p.exposure = newExposure(p.market, p.stock, z[p.stockFrom:], l.Correlation)
		stock, p.stockFirst = p.stock.start(l.stockVariance)
	}
	var (
		total mixture.LogSum
		tape  []dayRecord
		score func(t int, day *dayRecord) []float64
	)
	if d != nil && d.PerObservation() {
		score = p.scorer(len(z))
	} else if d != nil {
		kept := tapes.Get().(*[]dayRecord)
		defer tapes.Put(kept)
		*kept = slices.Grow((*kept)[:0], len(l.Market))
		tape = (*kept)[:len(l.Market)]
	}
	day := new(dayRecord)
	for t, r := range l.Market {
		if tape != nil {
			day = &tape[t]
		}
		if l.given != nil {
			market = l.path[t]
		}
		if !market.valid() || p.stock != nil && !stock.valid() {
			return math.Inf(-1)
		}
		if p.trades(t) {
			day.link = p.exposure.on(l.Spread[t], market)
			total.Add(p.stock.observe(&stock, p.exposure.added(day.link), l.Returns[t], &day.stock))
		}
		if l.given == nil {
			total.Add(p.market.observe(&market, systematic{}, r, &day.market))
		}
		if score != nil {
			d.Add(score(t, day))
		}
	}
	if tape != nil {
		d.Add(p.reverse(tape))
	}
	return total.Total()
}

// reverse returns the gradient by walking the days backwards.
func (p *pass) reverse(tape []dayRecord) (gradient []float64) {
	var (
		gMarket, gStock                 [layerSize]float64
		gMarketVariance, gStockVariance variance.Recursion
		gLink                           [4]float64
		gShared                         float64
		wMarket, wStock                 state
	)
	for t := len(tape) - 1; t >= 0; t-- {
		day := &tape[t]
		if p.given == nil {
			p.market.back(&day.market, &wMarket, &gMarket, &gMarketVariance)
		}
		if p.trades(t) {
			w, by := p.stock.back(&day.stock, &wStock, &gStock, &gStockVariance), p.exposure.slopes(day.link)
			wh, wBeta, wp := by.h.dot(w), by.beta1.dot(w), by.p1.dot(w)
			wMarket.variance.Long, wMarket.variance.Short = wMarket.variance.Long+wh, wMarket.variance.Short+wh
			wMarket.intensity += by.lambda.dot(w)
			gLink = [4]float64{gLink[0] + wBeta, gLink[1] + wBeta*day.link.spread, gLink[2] + wp, gLink[3] + wp*day.link.spread}
			gMarket[atPrice] += w.mean * by.price
			gShared += w.mean * by.shared
		}
	}
	if p.stock != nil {
		addShared(&gMarket, gShared, p.exposure.byMarket)
		addShared(&gStock, gShared, p.exposure.byStock)
		finish(&gStock, &gStockVariance, wStock, &p.stockFirst)
		gradient = slices.Concat(gStock[:], gLink[:])
	}
	if p.given == nil {
		finish(&gMarket, &gMarketVariance, wMarket, &p.marketFirst)
		gradient = slices.Concat(gMarket[:], gradient)
	}
	return gradient
}

func addShared(g *[layerSize]float64, weight float64, by growth) {
	g[atPrice] += weight * by.x
	g[atTheta] += weight * by.theta
	g[atDelta] += weight * by.delta
}

// scorer returns the function that gives each day's scores in turn.
func (p *pass) scorer(count int) func(t int, day *dayRecord) []float64 {
	scores := make([]float64, count)
	var market, stock *lanes
	if p.given == nil {
		market = newLanes(layerSize, 0, &p.marketFirst)
	}
	if p.stock != nil {
		stock = newLanes(count, p.stockFrom, &p.stockFirst)
	}
	return func(t int, day *dayRecord) []float64 {
		clear(scores)
		if p.trades(t) {
			by, own := p.exposure.slopes(day.link), stock.all[p.stockFrom:]
			for i := range p.stockFrom {
				dh, dLambda := market.all[i].variance.Total(), market.all[i].intensity
				stock.all[i].added = systematic{by.h.mean*dh + by.lambda.mean*dLambda, by.h.variance * dh, by.lambda.intensity * dLambda}
			}
			if m := p.exposure.byMarket; market != nil {
				stock.all[atPrice].added.mean += by.price + by.shared*m.x
				stock.all[atTheta].added.mean += by.shared * m.theta
				stock.all[atDelta].added.mean += by.shared * m.delta
			}
			own[atTheta].added.mean, own[atDelta].added.mean = by.shared*p.exposure.byStock.theta, by.shared*p.exposure.byStock.delta
			own[atBeta1].added, own[atBeta2].added = by.beta1, by.beta1.times(day.link.spread)
			own[atP1].added, own[atP2].added = by.p1, by.p1.times(day.link.spread)
			p.stock.forward(&day.stock, stock, scores)
		}
		if market != nil {
			p.market.forward(&day.market, market, scores)
		}
		return scores
	}
}
