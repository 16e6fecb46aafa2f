package main

import (
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

// The arguments of the kernels that take a day.
const (
	argConstants = iota
	argDay
	argFrom
	argTo
	argScores
	argMeeting
)

type (
	level  = layout.Level[*node]
	state  = layout.State[*node]
	slopes = layout.Slopes[*node]
)

// layer is the market or a stock's own part, on the eve of a day.
type layer struct {
	layout.Layer[*node]
	level
	variance *node
}

// newLayer has its parameters from the position first on. by holds the level's derivatives.
func newLayer(c layout.Layer[*node], first int, at level, by []level) *layer {
	l := &layer{Layer: c}
	working := lanes.Cells[*node](&l.Working)
	for i := range working {
		working[i] = parameter(working[i], first+i)
	}
	l.PerJump = define(c.PerJump, func() []edge { return l.edges(c.PerJumpBy) })
	for i, value := range lanes.Cells[*node](&at) {
		lanes.Cells[*node](&l.level)[i] = varying(value, func(param int) *node {
			if param < len(by) {
				return lanes.Cells[*node](&by[param])[i]
			}
			return nil
		})
	}
	l.variance = shared(add(l.level.Long, l.level.Short))
	return l
}

func (l *layer) edges(s slopes) []edge {
	return []edge{by(l.Price, s.Price), by(l.Theta, s.Theta), by(l.Delta, s.Delta)}
}

// systematic is what the market adds to a stock's mean, diffusive variance and intensity.
type systematic struct{ mean, variance, intensity *node }

// law is the mixture of the return r less α.
func (l *layer) law(r *node, added systematic) mixture {
	perVariance := scaled(0.01, sub(l.Price, number(0.5)))
	x := sub(sub(sub(r, added.mean), mul(l.PerJump, l.Intensity)), mul(perVariance, l.variance))
	return mixture{x, add(added.variance, l.variance), add(added.intensity, l.Intensity), l.Theta, l.Delta}
}

// observe returns the day's density and the next day's level.
func (l *layer) observe(law mixture) (density, level) {
	sum, own := law.at(poissonWeights(law.lambda))
	if law.lambda != l.Intensity {
		own = mul(own, mul(l.Intensity, reciprocal(law.lambda)))
	}
	e := sub(law.x, mul(l.Theta, law.lambda))
	next := func(c layout.Component[*node], floor, from *node) *node {
		response := ifNegative(e, mul(c.Bad, boundedExp(mul(c.Feedback, own))), c.Good)
		return add(floor, mul(c.Beta, from), mul(response, mul(e, e)))
	}
	news := mul(l.Memory, l.NewsRatio)
	return density{Factor: sum, Exponent: negate(law.lambda)}, level{
		Long:      next(l.Working.Long, l.Omega, l.level.Long),
		Short:     next(l.Working.Short, number(0), l.level.Short),
		Intensity: add(l.Floor, mul(sub(l.Memory, news), l.Intensity), mul(news, own)),
	}
}

// predictors returns log β and logit p.
func predictors(c layout.Exposure[*node], spread *node) (logBeta, odds *node) {
	return add(c.Beta1, mul(c.Beta2, spread)), add(c.P1, mul(c.P2, spread))
}

// expose gives a day its β and p. They wait on no other day, so a block's are computed before its steps.
func expose() {
	logBeta, odds := predictors(expr.Load[layout.Constants[*node]](argConstants).Exposure, expr.Load[layout.Exposed[*node]](argDay).Spread)
	expr.Store(argDay, &layout.Exposed[*node]{Beta: boundedExp(logBeta), Chance: reciprocal(add(number(1), boundedExp(negate(odds))))})
}

// eve is the market and a stock on the eve of a day, with the laws of that day's returns.
type eve struct {
	joint  bool
	params int
	day    *layout.Exposed[*node]
	from   *state

	market, stock           *layer
	marketLaw, stockLaw     mixture
	beta, odds, chance, phi *node
}

// newEve has the market's parameters before the stock's if joint, and takes the market's path as given if not.
func newEve(joint bool) *eve {
	c, zero := expr.Load[layout.Constants[*node]](argConstants), number(0)
	e := &eve{joint: joint, params: layout.StockSize, day: expr.Load[layout.Exposed[*node]](argDay), from: expr.Load[state](argFrom)}
	first := 0
	if joint {
		first, e.params = layout.LayerSize, layout.LayerSize+layout.StockSize
		e.market = newLayer(c.Market, 0, e.from.Market, e.from.MarketBy[:])
		e.marketLaw = e.market.law(e.day.Market, systematic{zero, zero, zero})
	} else {
		e.market = &layer{Layer: c.Market}
		e.marketLaw = mixture{e.day.Market, e.day.Variance, e.day.Intensity, c.Market.Theta, c.Market.Delta}
	}
	e.stock = newLayer(c.Stock, first, e.from.Stock, e.from.StockBy[:])
	exposure := lanes.Cells[*node](&c.Exposure)
	for i := range exposure {
		exposure[i] = parameter(exposure[i], first+layout.LayerSize+i)
	}
	perShared := define(c.PerShared, func() []edge {
		return append(e.market.edges(c.ByMarket), by(e.stock.Theta, c.ByStock.Theta), by(e.stock.Delta, c.ByStock.Delta), by(c.Phi, c.ByPhi))
	})
	logBeta, odds := predictors(c.Exposure, e.day.Spread)
	beta, p := e.day.Beta, e.day.Chance
	e.beta = define(beta, func() []edge { return []edge{by(logBeta, beta)} })
	e.chance = define(p, func() []edge { return []edge{by(odds, mul(p, sub(number(1), p)))} })
	e.odds, e.phi = odds, c.Phi

	covariance, intensity := mul(e.beta, e.marketLaw.h), mul(e.chance, e.marketLaw.lambda)
	mean := add(mul(scaled(0.01, sub(e.market.Price, scaled(0.5, e.beta))), covariance), mul(perShared, intensity))
	e.stockLaw = e.stock.law(e.day.Return, systematic{mean, mul(e.beta, covariance), intensity})
	return e
}

// total multiplies the likelihood by the day's densities.
func (e *eve) total(densities ...density) lanes.Total[*node] {
	t := e.from.Total
	t.Least = least(t.Least, e.stock.variance, e.stock.Intensity)
	return expr.Times(t, densities...)
}

// ifAbsent chooses between two densities by whether the stock has a return.
func (e *eve) ifAbsent(absent, present density) density {
	return density{Factor: ifNegative(e.day.Absent, absent.Factor, present.Factor), Exponent: ifNegative(e.day.Absent, absent.Exponent, present.Exponent)}
}

// carry sets one parameter's derivatives of a level.
func carry(next level, param int) level {
	return level{Long: tangent(next.Long, param), Short: tangent(next.Short, param), Intensity: tangent(next.Intensity, param)}
}

// step moves the state and its derivatives past a day, and scores the day by the paper's likelihood.
func step(joint bool) {
	e := newEve(joint)
	var (
		to     state
		scores lanes.Scores[*node]
		own    density
	)
	own, to.Stock = e.stock.observe(e.stockLaw)
	densities := []density{own}
	if joint {
		var market density
		market, to.Market = e.market.observe(e.marketLaw)
		densities = []density{market, e.ifAbsent(density{Factor: number(1), Exponent: number(0)}, own)}
		next := lanes.Cells[*node](&to.Stock)
		for i, still := range lanes.Cells[*node](&e.stock.level) {
			next[i] = ifNegative(e.day.Absent, still, next[i])
		}
	}
	to.Total = e.total(densities...)
	to.Narrowest.Market, to.Narrowest.Stock = least(e.from.Narrowest.Market, e.marketLaw.h), least(e.from.Narrowest.Stock, e.stockLaw.h)
	logDensity := number(0)
	for _, d := range densities {
		logDensity = add(logDensity, d.Logarithm())
	}
	for param := range e.params {
		scores[param], to.StockBy[param] = tangent(logDensity, param), carry(to.Stock, param)
		if joint && param < layout.LayerSize {
			to.MarketBy[param] = carry(to.Market, param)
		}
	}
	expr.Store(argTo, &to)
	expr.Store(argScores, &scores)
}
