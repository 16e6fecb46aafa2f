package model

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Simulate draws daily returns from a filter, after a burn-in of 1,000 days.
func Simulate(f Filter, days int, seed uint64) ([]float64, error) {
	const burnIn = 1000
	if days < 0 {
		return nil, fmt.Errorf("cannot simulate %d days", days)
	}
	returns, err := Path(f, burnIn+days, rand.New(rand.NewPCG(seed, 0)))
	if err != nil {
		return nil, err
	}
	return returns[burnIn:], nil
}

// Path draws daily returns from the filter's present state, and moves it along them.
func Path(f Filter, days int, rng *rand.Rand) ([]float64, error) {
	returns := make([]float64, days)
	for t := range returns {
		if returns[t], _ = f.Draw(rng); !(math.Abs(returns[t]) < 1e6) {
			return nil, fmt.Errorf("the simulated variance exploded after %d days: these parameters are not stationary", t)
		}
		f.Observe(returns[t], nil)
	}
	return returns, nil
}
