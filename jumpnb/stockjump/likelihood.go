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
	// own holds the stock's returns on the days that have one.
	own                           []float64
	marketVariance, stockVariance float64
	// With given set, the market's parameters are held, and path holds its days.
	given *layer
	path  []marketDay
}

type dayRecord struct {
	market, stock record
	link          link
	// direct is what the conditional density owes to β, p and φ beyond the market's additions.
	direct direct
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

// begin returns a pass at the working values z, and its first states.
func (l *likelihood) begin(z []float64) (p *pass, market, stock state) {
	p = &pass{likelihood: l, market: l.given}
	if l.given == nil {
		p.market, p.stockFrom = newLayer(z), layerSize
		market, p.marketFirst = p.market.start(l.marketVariance)
	}
	if l.Returns != nil {
		p.exposure = newExposure(p.market, z[p.stockFrom:], l.Correlation)
		p.stock = p.exposure.stock
		stock, p.stockFirst = p.stock.start(l.stockVariance)
	}
	return p, market, stock
}

func (l *likelihood) logLik(z []float64, d *mle.Derivs) float64 {
	p, market, stock := l.begin(z)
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
	for t := range l.Market {
		if tape != nil {
			day = &tape[t]
		}
		if l.given != nil {
			market = l.path[t].state
		}
		if !market.valid() || p.stock != nil && !stock.valid() {
			return math.Inf(-1)
		}
		p.observe(t, &market, &stock, day, &total)
		if score != nil {
			d.Add(score(t, day))
		}
	}
	if tape != nil {
		d.Add(p.reverse(tape)[:len(z)])
	}
	return total.Total()
}

// observe moves both states past day t, and adds the day's density to total.
func (p *pass) observe(t int, market, stock *state, day *dayRecord, total *mixture.LogSum) {
	var today marketDay
	if p.given != nil {
		today = p.path[t]
	} else {
		today = p.market.observeMarket(market, p.Market[t], &day.market)
		total.Add(today.density)
	}
	if !p.trades(t) {
		return
	}
	own := *stock
	day.link, day.direct = p.exposure.on(p.Spread[t], today.state), direct{}
	f := p.stock.observe(stock, p.exposure.added(day.link), p.Returns[t], &day.stock)
	if p.Likelihood == Conditional {
		both, by := p.exposure.jointDensity(&meeting{day.link, day.stock.x, today.x, own.variance.Total(), own.intensity})
		f = mixture.Density{Factor: both.Factor / today.density.Factor, Exponent: both.Exponent - today.density.Exponent}
		day.couple(by)
	}
	total.Add(f)
}

// reverse returns the gradient by walking the days backwards. A stock's ends with that in φ.
func (p *pass) reverse(tape []dayRecord) (gradient []float64) {
	var (
		gMarket, gStock                 [layerSize]float64
		gMarketVariance, gStockVariance variance.Recursion
		gLink                           [4]float64
		gShared, gPhi                   float64
		wMarket, wStock                 state
	)
	for t := len(tape) - 1; t >= 0; t-- {
		day := &tape[t]
		if p.given == nil {
			p.market.back(&day.market, &wMarket, &gMarket, &gMarketVariance)
		}
		if p.trades(t) {
			w, by := p.stock.back(&day.stock, &wStock, &gStock, &gStockVariance), p.exposure.slopes(day.link)
			wh, wBeta, wp := by.h.dot(w), by.beta1.dot(w)+day.direct.beta1, by.p1.dot(w)+day.direct.p1
			wMarket.variance.Long, wMarket.variance.Short = wMarket.variance.Long+wh, wMarket.variance.Short+wh
			wMarket.intensity += by.lambda.dot(w)
			gLink = [4]float64{gLink[0] + wBeta, gLink[1] + wBeta*day.link.spread, gLink[2] + wp, gLink[3] + wp*day.link.spread}
			gMarket[atPrice] += w.mean * by.price
			gShared += w.mean * by.shared
			gPhi += day.direct.phi
		}
	}
	if p.stock != nil {
		addShared(&gMarket, gShared, p.exposure.byMarket)
		addShared(&gStock, gShared, p.exposure.byStock)
		finish(&gStock, &gStockVariance, wStock, &p.stockFirst)
		gradient = slices.Concat(gStock[:], gLink[:], []float64{gPhi + gShared*p.exposure.byPhi})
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
	var market, stock *tangents
	if p.given == nil {
		market = newTangents(layerSize, 0, &p.marketFirst)
	}
	if p.stock != nil {
		stock = newTangents(count, p.stockFrom, &p.stockFirst)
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
			ownScores, spread := scores[p.stockFrom:], day.link.spread
			ownScores[atBeta1], ownScores[atBeta2] = day.direct.beta1, day.direct.beta1*spread
			ownScores[atP1], ownScores[atP2] = day.direct.p1, day.direct.p1*spread
			if len(own) > atPhi {
				own[atPhi].added.mean, ownScores[atPhi] = by.shared*p.exposure.byPhi, day.direct.phi
			}
			p.stock.forward(&day.stock, stock, scores)
		}
		if market != nil {
			p.market.forward(&day.market, market, scores)
		}
		return scores
	}
}
