package lanes

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"
)

const tiles = layout.Columns / layout.Tile

// engine runs up to Width passes of one kind, each on its own day.
type engine struct {
	// The vectors come first, where they are aligned.
	constants constants
	states    [2]state
	days      [layout.Block]day
	scores    [layout.Block]scores
	meeting   meeting
	gradient  scores
	outer     [tiles * (tiles + 1) / 2]tile

	*kernels
	Kind
	// current is which of the states holds today's.
	current int
	passes  [Width]*Pass
	// left holds each lane's days that are still to come.
	left [Width][]layout.Day[float64]
	// busy counts the passes, under the queue's lock.
	busy int
}

// setLane copies a structure of numbers into one lane of the same structure of vectors.
func setLane[V, S any](to *V, lane int, from *S) {
	vectors := layout.Cells[vector](to)
	for i, x := range layout.Cells[float64](from) {
		vectors[i][lane] = x
	}
}

func clearLane(vectors []vector, lane int) {
	for i := range vectors {
		vectors[i][lane] = 0
	}
}

// tiles returns how many tiles the parameters fill.
func (e *engine) tiles() int {
	if e.Joint {
		return tiles
	}
	return layout.StockSize / layout.Tile
}

// begin puts a pass in the first free lane.
func (e *engine) begin(p *Pass) {
	lane := 0
	for e.passes[lane] != nil {
		lane++
	}
	e.passes[lane], e.left[lane] = p, p.Days
	p.First.Total = layout.Total[float64]{Mantissa: 1, Least: 1}
	setLane(&e.constants, lane, &p.Constants)
	setLane(&e.states[e.current], lane, &p.First)
	clearLane(e.gradient[:], lane)
	if p.WantOuter {
		for i := range e.tiles() * (e.tiles() + 1) / 2 {
			clearLane(layout.Cells[vector](&e.outer[i]), lane)
		}
	}
}

// advance runs all lanes for at most the given days, and stops where one of them ends.
func (e *engine) advance(days int) {
	lanes, wantOuter := 0, false
	for lane, p := range e.passes {
		if p != nil {
			days, lanes, wantOuter = min(days, len(e.left[lane])), lane+1, wantOuter || p.WantOuter
		}
	}
	for ; days > 0; days -= layout.Block {
		n := min(days, layout.Block)
		e.gather(n, lanes)
		for t := range n {
			e.observe(&e.days[t], &e.scores[t], lanes)
		}
		clear(e.scores[n:])
		e.sum(wantOuter, lanes)
	}
}

// gather takes each lane's next n days. A free lane borrows those of the last in use.
func (e *engine) gather(n, lanes int) {
	var next [Width]*layout.Day[float64]
	borrowed := &e.left[lanes-1][0]
	for lane := range next {
		next[lane] = borrowed
		if e.passes[lane] != nil {
			next[lane], e.left[lane] = &e.left[lane][0], e.left[lane][n:]
		}
	}
	for first := 0; first < lanes; first += 4 {
		gatherFour(&e.days[0].Return[first], (*[4]*layout.Day[float64])(next[first:]), n)
	}
	for t := range n {
		e.expose(&e.constants, &e.days[t], lanes)
	}
}

// jumpCounts holds each number j of market jumps with each number k of them that can reach the stock.
var jumpCounts = func() *[layout.MaxJumps + 1][layout.MaxJumps + 1]counts {
	table := new([layout.MaxJumps + 1][layout.MaxJumps + 1]counts)
	for j := range table {
		for k := range j + 1 {
			table[j][k] = counts{Market: all(float64(j)), Shared: all(float64(k))}
		}
	}
	return table
}()

// observe moves all lanes past one day.
func (e *engine) observe(d *day, s *scores, lanes int) {
	step, meet, rescore := e.stepGiven, e.meetGiven, e.rescoreGiven
	if e.Joint {
		step, meet, rescore = e.stepJoint, e.meetJoint, e.rescoreJoint
	}
	from, to, m := &e.states[e.current], &e.states[1-e.current], &e.meeting
	e.current = 1 - e.current
	if step(&e.constants, d, from, to, s, m, lanes); !e.Conditional {
		return
	}
	meet(&e.constants, d, from, to, s, m, lanes)
	for j := range jumpCounts {
		for k := range j + 1 {
			e.term(m, &jumpCounts[j][k], &m.Shared[k], &m.Missed[j-k], lanes)
		}
	}
	rescore(&e.constants, d, from, to, s, m, lanes)
}

// sum adds the block's scores to the gradient, and their products to the lower triangle of tiles.
func (e *engine) sum(wantOuter bool, lanes int) {
	first, at := &e.scores[0], 0
	for i := range e.tiles() {
		e.addScores(&e.gradient[i*layout.Tile], &first[i*layout.Tile], lanes)
		for j := 0; wantOuter && j <= i; j++ {
			e.addProducts(&e.outer[at], &first[i*layout.Tile], &first[j*layout.Tile], lanes)
			at++
		}
	}
}

// smallest is the least density that the kernels are trusted with. Their terms stop falling at 1e-200.
const smallest = 1e-100

// finish hands back the passes that have no days left, and returns their number.
func (e *engine) finish() (finished int) {
	for lane, p := range e.passes {
		if p == nil || len(e.left[lane]) > 0 {
			continue
		}
		total := &e.states[e.current].Total
		p.LogLik = math.Log(total.Mantissa[lane]) + float64(math.Ln2*total.Doublings[lane]) + total.Exponent[lane]
		check := p.LogLik
		for i := range e.tiles() * layout.Tile {
			p.Gradient[i] = e.gradient[i][lane]
			check += p.Gradient[i]
			for j := 0; p.WantOuter && j <= i; j++ {
				row, column := i/layout.Tile, j/layout.Tile
				p.Outer[i][j] = e.outer[row*(row+1)/2+column][i%layout.Tile][j%layout.Tile][lane]
				p.Outer[j][i] = p.Outer[i][j]
			}
		}
		p.sound = total.Least[lane] > smallest && !math.IsNaN(check) && !math.IsInf(check, 0)
		e.passes[lane], e.left[lane] = nil, nil
		p.done <- struct{}{}
		finished++
	}
	return finished
}
