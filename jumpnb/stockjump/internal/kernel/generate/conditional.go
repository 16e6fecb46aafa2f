package main

import (
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

type (
	meeting = layout.Meeting[*node]
	pair    = layout.Pair[*node]
	side    = layout.Side[*node]
)

func (e *eve) pair() pair {
	m := e.marketLaw
	return pair{
		Market: side{X: m.x, Variance: m.h, Intensity: m.lambda, Theta: m.theta, Delta: m.delta},
		Stock:  side{X: e.stockLaw.x, Variance: e.stock.variance, Intensity: e.stock.Intensity, Theta: e.stock.Theta, Delta: e.stock.Delta},
		Beta:   e.beta, Odds: e.odds, Phi: e.phi,
	}
}

// meet prepares the sum that is the two returns' joint density.
func meet(joint bool) {
	e := newEve(joint)
	m := meeting{
		Pair: e.pair(), Chance: e.chance, Density: number(0),
		Shared: poissonWeights(mul(e.chance, e.marketLaw.lambda)),
		Missed: poissonWeights(mul(sub(number(1), e.chance), e.marketLaw.lambda)),
		Own:    poissonWeights(e.stock.Intensity),
	}
	for i, by := 0, lanes.Cells[*node](&m.DensityBy); i < len(by); i++ {
		by[i] = number(0)
	}
	expr.Store(argMeeting, &m)
}

// term adds to the joint density the part with j market jumps, of which k reach the stock.
func term() {
	const argMeeting, argCounts, argShared, argMissed = 0, 1, 2, 3
	m, counts := expr.Load[meeting](argMeeting), expr.Load[layout.Counts[*node]](argCounts)
	arguments := lanes.Cells[*node](&m.Pair)
	for i := range arguments {
		arguments[i] = parameter(arguments[i], i)
	}
	j, k, market, stock := counts.Market, counts.Shared, m.Market, m.Stock

	u, v := sub(market.X, mul(j, market.Theta)), add(market.Variance, mul(j, mul(market.Delta, market.Delta)))
	inverse := reciprocal(v)
	a := mul(u, inverse)
	c := add(mul(m.Beta, market.Variance), mul(k, mul(m.Phi, stock.Delta, market.Delta)))
	x := sub(sub(stock.X, mul(k, stock.Theta)), mul(c, a))
	h := sub(add(stock.Variance, mul(m.Beta, mul(m.Beta, market.Variance)), mul(k, mul(stock.Delta, stock.Delta))), mul(mul(c, c), inverse))

	w := mul(*expr.Load[*node](argShared), *expr.Load[*node](argMissed), expr.Sqrt(inverse), exp(mul(scaled(-0.5, u), a)))
	weight := define(w, func() []edge {
		return []edge{
			by(u, negate(mul(w, a))), by(v, mul(w, scaled(0.5, sub(mul(a, a), inverse)))),
			by(market.Intensity, mul(w, j, reciprocal(market.Intensity))), by(m.Odds, mul(w, sub(k, mul(j, m.Chance)))),
		}
	})
	own := m.Own
	own[0] = number(1)
	sum, _ := mixture{x, h, stock.Intensity, stock.Theta, stock.Delta}.at(own)
	part := mul(weight, sum)

	total := meeting{Density: add(m.Density, part)}
	for i, before := range lanes.Cells[*node](&m.DensityBy) {
		lanes.Cells[*node](&total.DensityBy)[i] = add(before, tangent(part, i))
	}
	expr.Store(argMeeting, &total)
}

// rescore puts the joint density in place of the one that step counted.
func rescore(joint bool) {
	e, m := newEve(joint), expr.Load[meeting](argMeeting)
	arguments := e.pair()
	factor := define(m.Density, func() (edges []edge) {
		for i, argument := range lanes.Cells[*node](&arguments) {
			edges = append(edges, by(argument, lanes.Cells[*node](&m.DensityBy)[i]))
		}
		return edges
	})
	both := density{Factor: factor, Exponent: negate(add(e.marketLaw.lambda, e.stock.Intensity))}
	if joint {
		market, _ := e.market.observe(e.marketLaw)
		both = e.ifAbsent(market, both)
	}
	var scores lanes.Scores[*node]
	logDensity := both.Logarithm()
	for param := range e.params {
		scores[param] = tangent(logDensity, param)
	}
	expr.Store(argTo, &state{Total: e.total(both)})
	expr.Store(argScores, &scores)
}
