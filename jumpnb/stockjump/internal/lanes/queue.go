package lanes

import (
	"math"
	"runtime"
	"slices"
	"sync"
)

// queue holds the passes of one kind that wait for a lane. Engines start when
// there is work for them, up to one a core, and stop when there is none.
type queue struct {
	mu      sync.Mutex
	waiting []*Pass
	engines []*engine
}

var queues = map[Kind]*queue{{}: {}, {Joint: true}: {}, {Conditional: true}: {}, {Joint: true, Conditional: true}: {}}

var spare = sync.Pool{New: func() any { return new(engine) }}

const (
	// worthAnEngine is how many passes must be left over for one more engine to start.
	worthAnEngine = Width / 2
	// stint is how many days an engine with a free lane runs before it looks for more passes.
	stint = 128
)

func (q *queue) submit(p *Pass) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, p)
	if len(q.engines) == 0 || q.surplus(q.engines) >= worthAnEngine && len(q.engines) < runtime.GOMAXPROCS(0) {
		e := spare.Get().(*engine)
		e.kernels, e.Kind = supported[0], p.Kind
		q.engines = append(q.engines, e)
		go q.drive(e)
	}
}

// surplus is the number of waiting passes that the given engines have no room for.
func (q *queue) surplus(engines []*engine) int {
	n := len(q.waiting)
	for _, e := range engines {
		n -= Width - e.busy
	}
	return n
}

func (q *queue) drive(e *engine) {
	runtime.Gosched()
	for finished := 0; ; {
		busy := q.refill(e, finished)
		switch busy {
		case 0:
			spare.Put(e)
			return
		case Width:
			e.advance(math.MaxInt)
		default:
			e.advance(stint)
		}
		// The callers that were answered get the core first, so that their next passes find a lane.
		if finished = e.finish(); finished > 0 {
			runtime.Gosched()
		}
	}
}

// refill gives an engine the waiting passes that the older engines have no room
// for, so that few engines run with full lanes. It retires one that is left empty.
func (q *queue) refill(e *engine, finished int) (busy int) {
	var taken [Width]*Pass
	q.mu.Lock()
	e.busy -= finished
	rank := slices.Index(q.engines, e)
	n := copy(taken[:Width-e.busy], q.waiting[:max(q.surplus(q.engines[:rank]), 0)])
	q.waiting = slices.Delete(q.waiting, 0, n)
	e.busy += n
	if busy = e.busy; busy == 0 {
		q.engines = slices.Delete(q.engines, rank, rank+1)
	}
	q.mu.Unlock()
	for _, p := range taken[:n] {
		e.begin(p)
	}
	return busy
}
