package lanes

import (
	"math"
	"runtime"
	"slices"
	"sync"
)

// Engine runs up to Width passes of the type P, each on its own day. One goroutine at a time uses it.
type Engine[P any] interface {
	// Begin puts a pass in a free lane, and returns its number of days.
	Begin(lane int, pass P) (days int)
	// Advance moves the passes on by one to Block days, which all of them still
	// have. They lie among the first lanes, of which the last is in use.
	Advance(days, lanes int)
	// End writes the results of a pass that has no days left, and frees its lane.
	End(lane int, pass P)
}

// Queue holds the passes that wait for a lane. Engines start when there is
// work for them, up to one a core, and stop when there is none.
type Queue[P any] struct {
	mu      sync.Mutex
	waiting []ticket[P]
	drivers []*driver[P]
	spare   sync.Pool
}

// NewQueue returns a queue for the engines that newEngine makes.
func NewQueue[P any](newEngine func() Engine[P]) *Queue[P] {
	return &Queue[P]{spare: sync.Pool{New: func() any { return &driver[P]{engine: newEngine()} }}}
}

type ticket[P any] struct {
	pass P
	done chan struct{}
	// left counts the days that are still to come.
	left int
}

// driver keeps account of an engine's lanes.
type driver[P any] struct {
	engine  Engine[P]
	tickets [Width]ticket[P]
	// busy counts the lanes in use, under the queue's lock.
	busy int
}

const (
	// worthAnEngine is how many passes must be left over for one more engine to start.
	worthAnEngine = Width / 2
	// stint is how many days an engine with a free lane runs before it looks for more passes.
	stint = 128
)

// Run returns when an engine has ended the pass.
func (q *Queue[P]) Run(pass P) {
	done := make(chan struct{})
	q.mu.Lock()
	q.waiting = append(q.waiting, ticket[P]{pass: pass, done: done})
	if len(q.drivers) == 0 || q.surplus(q.drivers) >= worthAnEngine && len(q.drivers) < runtime.GOMAXPROCS(0) {
		d := q.spare.Get().(*driver[P])
		q.drivers = append(q.drivers, d)
		go q.drive(d)
	}
	q.mu.Unlock()
	<-done
}

// surplus is the number of waiting passes that the given engines have no room for.
func (q *Queue[P]) surplus(drivers []*driver[P]) int {
	n := len(q.waiting)
	for _, d := range drivers {
		n -= Width - d.busy
	}
	return n
}

// drive yields at the start and whenever it has answered a caller, so that the callers' next passes find a lane.
func (q *Queue[P]) drive(d *driver[P]) {
	runtime.Gosched()
	for ended := 0; ; {
		switch q.refill(d, ended) {
		case 0:
			q.spare.Put(d)
			return
		case Width:
			ended = d.advance(math.MaxInt)
		default:
			ended = d.advance(stint)
		}
		if ended > 0 {
			runtime.Gosched()
		}
	}
}

// refill gives an engine the waiting passes that the older engines have no room
// for, so that few engines run with full lanes. It retires one that is left empty.
func (q *Queue[P]) refill(d *driver[P], ended int) (busy int) {
	var taken [Width]ticket[P]
	q.mu.Lock()
	d.busy -= ended
	rank := slices.Index(q.drivers, d)
	n := copy(taken[:Width-d.busy], q.waiting[:max(q.surplus(q.drivers[:rank]), 0)])
	q.waiting = slices.Delete(q.waiting, 0, n)
	d.busy += n
	if busy = d.busy; busy == 0 {
		q.drivers = slices.Delete(q.drivers, rank, rank+1)
	}
	q.mu.Unlock()
	for _, t := range taken[:n] {
		lane := slices.IndexFunc(d.tickets[:], func(t ticket[P]) bool { return t.done == nil })
		t.left = d.engine.Begin(lane, t.pass)
		d.tickets[lane] = t
	}
	return busy
}

// advance runs all lanes for at most the given days, stops where a pass ends, and returns how many did.
func (d *driver[P]) advance(days int) (ended int) {
	lanes := 0
	for lane, t := range d.tickets {
		if t.done != nil {
			days, lanes = min(days, t.left), lane+1
		}
	}
	for left := days; left > 0; left -= Block {
		d.engine.Advance(min(left, Block), lanes)
	}
	for lane := range d.tickets {
		t := &d.tickets[lane]
		if t.left -= days; t.done != nil && t.left == 0 {
			d.engine.End(lane, t.pass)
			close(t.done)
			*t = ticket[P]{}
			ended++
		}
	}
	return ended
}
