package mle

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Exploration has Maximize go on with rounds of further starts while the highest
// maximum is in doubt. The zero value adds none.
type Exploration struct {
	// Round is the number of starts in each further round, and Rounds is the most that are made.
	Round, Rounds int
	// Vary, unless nil, returns a start that keeps some parts of the best values
	// so far and changes the others. The first round is then filled up with
	// random starts, and rounds of variations go on until one finds nothing higher.
	// Other rounds are random, and go on while one start, or under a quarter, reached the maximum.
	Vary func(rng *rand.Rand, best []float64) []float64
	// Neighbours, unless nil, returns starts near the best values. They are tried
	// last, if only one start reached those or the search did not converge.
	Neighbours func(best []float64) [][]float64
}

const (
	// distinctMaxima is the gap in log-likelihood at which two maxima count as different.
	distinctMaxima = 0.01
	// sameHeight is the gap within which a search counts as having reached a maximum.
	sameHeight = 0.1
	// materially is a gap in log-likelihood that could change a conclusion.
	materially = 0.5
	// Where no bar is known, a round of fewestInAHeat starts or more finds one after a heat of so many iterations.
	fewestInAHeat, heat = 8, 20
)

// campaign is all the searches of one fit. They are made in rounds, each from
// what the earlier rounds found, so the result does not depend on the cores.
type campaign struct {
	*objective
	given [][]float64
	// ranked holds the searches whose start was defined, highest first.
	ranked []*search
	// tried counts the starts, and drawn the random ones among them.
	tried, drawn int
}

// run makes the given searches, the model's exploration, and then as many more as the options ask for.
func (c *campaign) run() {
	first := len(c.given)
	if e := c.problem.Explore; e.Rounds == 0 {
		first = max(first, c.opts.Starts)
	} else if e.Vary != nil {
		first = max(first, e.Round)
	}
	c.round(c.given, first-len(c.given), nil)
	c.explore(c.leader() == nil || c.reached(c.leader().at.value) < first*3/4)
	if more := c.opts.Starts - c.tried; more > 0 {
		c.explore(c.round(nil, more, nil))
	}
	c.visitNeighbours()
}

// visitNeighbours searches from the neighbours of a leader that is in doubt. It drops
// a search that only comes back, which is no independent sign that the maximum is the highest.
func (c *campaign) visitNeighbours() {
	home, neighbours := c.leader(), c.problem.Explore.Neighbours
	if home == nil || neighbours == nil || home.converged() && c.reached(home.at.value) > 1 {
		return
	}
	known := slices.Clone(c.ranked)
	c.round(neighbours(home.values(home.at.z)), 0, nil)
	c.ranked = slices.DeleteFunc(c.ranked, func(s *search) bool {
		rise := s.at.value - home.at.value
		back := rise > -sameHeight && rise < distinctMaxima && !slices.Contains(known, s)
		if back {
			home.evaluations += s.evaluations
		}
		return back
	})
}

// explore adds rounds. open says that there may be something higher near the best maximum.
func (c *campaign) explore(open bool) {
	e := c.problem.Explore
	for range e.Rounds {
		leader := c.leader()
		switch {
		case leader != nil && e.Vary != nil && open:
			best := leader.values(leader.at.z)
			open = c.round(nil, e.Round, func(rng *rand.Rand) []float64 { return e.Vary(rng, slices.Clone(best)) })
		case leader == nil || !leader.converged() || c.reached(leader.at.value) < max(2, len(c.ranked)/4):
			open = c.round(nil, e.Round, nil)
		default:
			return
		}
	}
}

// round searches from the given starts, and from so many more of draw's or, if
// that is nil, random ones. It reports whether it found a higher maximum.
// Given starts must beat the leader so far even if that has not converged.
func (c *campaign) round(given [][]float64, more int, draw func(rng *rand.Rand) []float64) (rose bool) {
	n, bar, pause := len(given)+more, math.Inf(-1), 0
	if leader := c.leader(); leader != nil && (leader.converged() || len(given) > 0) {
		bar = leader.at.value
	} else if n >= fewestInAHeat && c.problem.Explore.Vary != nil {
		pause = heat
	}
	searches := make([]*search, n)
	c.spread(n, func(k int) {
		s := &search{objective: c.objective, bar: bar, pause: pause}
		if searches[k] = s; k < len(given) {
			s.at = s.evaluate(s.locate(given[k]), true)
			s.began = s.at.value
		} else {
			s.beginAtRandom(c.drawn+k-len(given), c.given, draw)
		}
		if s.at.defined() {
			s.climb(s.at.outer)
			s.inspect()
		}
	})
	if pause > 0 {
		c.resume(searches)
	}
	c.tried, c.drawn = c.tried+n, c.drawn+more
	c.ranked = append(c.ranked, slices.DeleteFunc(searches, func(s *search) bool { return !s.at.defined() })...)
	slices.SortStableFunc(c.ranked, func(a, b *search) int { return cmp.Compare(b.rank(), a.rank()) })
	return c.leader() != nil && c.leader().at.value > bar+sameHeight
}

// resume takes up the searches that paused after a first heat, with the third highest as their bar.
func (c *campaign) resume(searches []*search) {
	heights := slices.Repeat([]float64{math.Inf(-1)}, 3)
	for _, s := range searches {
		if !s.over() {
			heights = append(heights, s.at.value)
		}
	}
	slices.Sort(heights)
	c.spread(len(searches), func(k int) {
		s := searches[k]
		paused := s.iterations >= s.pause
		if s.pause = 0; paused && !s.over() {
			s.bar = heights[len(heights)-3]
			s.climb(s.at.outer)
			s.inspect()
		}
	})
}

// rank orders searches by height. Of two at one height, the converged one wins.
func (s *search) rank() float64 {
	if s.converged() {
		return s.at.value + acceptedGain
	}
	return s.at.value
}

// leader is the search to report, or nil if the model rejects all. It is the
// highest, unless that is lost, or was still creeping a little above a
// maximum when its iterations ran out. It is never below a given start.
func (c *campaign) leader() (leader *search) {
	floor := math.Inf(-1)
	for _, s := range c.ranked {
		if s.rejected == "" {
			floor = max(floor, s.began)
		}
	}
	for _, s := range c.ranked {
		switch {
		case s.rejected != "":
		case leader != nil && (s.at.value < floor || !leader.lost() && s.at.value < leader.at.value-materially):
			return leader
		case !s.over() || s.converged():
			return s
		case leader == nil || leader.lost() && !s.lost():
			leader = s
		}
	}
	return leader
}

// reached counts the searches that ended at a height.
func (c *campaign) reached(height float64) (count int) {
	for _, s := range c.ranked {
		if s.rejected == "" && math.Abs(s.at.value-height) <= sameHeight {
			count++
		}
	}
	return count
}

// conclude polishes the leader, and reports it with what the others found.
func (c *campaign) conclude() (*Result, error) {
	if len(c.ranked) == 0 {
		return nil, errUndefined
	}
	for best := c.leader(); best != nil; best = c.leader() {
		found, reached := best.at.value, c.reached(best.at.value)
		local := best.finish()
		if best.at.value != found {
			best.inspect()
		}
		if best.rejected == "" {
			result := best.result(local)
			result.Reached = reached
			c.survey(result, found)
			return result, nil
		}
	}
	return nil, &RejectedError{c.ranked[0].rejected}
}

// survey adds what the searches show of other maxima. The best had reached found before it was polished.
func (c *campaign) survey(r *Result, found float64) {
	r.Starts, r.Evaluations = len(c.ranked), 0
	var rejected []*search
	previous, highest := found, r.LogLik
	for _, s := range c.ranked {
		r.Evaluations += s.evaluations
		apart := distinctMaxima
		if !s.converged() {
			apart = materially // its height is rough
		}
		switch height := s.at.value; {
		case s.rejected != "":
			rejected = append(rejected, s)
		case height > highest:
			highest = height
		case previous-height > apart && !s.over() && s.gain <= max(acceptedGain, 10*s.tolerance()):
			r.Rivals, previous = append(r.Rivals, Rival{height, s.values(s.at.z)}), height
		}
	}
	if highest > r.LogLik+sameHeight {
		const text = "A search from another start rose %.2f higher in log-likelihood without finding a maximum."
		r.AddDoubt(Doubt{Brief: "a search rose higher", Text: fmt.Sprintf(text, highest-r.LogLik)})
	}
	if rejected != nil {
		text := fmt.Sprintf("%d of %d searches were set aside, because %s.", len(rejected), r.Starts, rejected[0].rejected)
		r.AddDoubt(Doubt{Brief: SetAside, Text: text})
	}
	r.Fragile = r.Starts > 1 && r.Reached <= 1+r.Starts/20 || highest > r.LogLik+materially
}
