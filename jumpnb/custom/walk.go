package custom

// walker is a state and its step. It hides the state's type, so that a cell compiles only these few methods for it.
type walker interface {
	// advance takes the step on the return r, and peek tries it without moving.
	advance(d *Day, r float64)
	peek(d *Day, r float64)
	clone() walker
	// place points to the state.
	place() any
}

type walk[S any] struct {
	state S
	step  Step[S]
}

func (w *walk[S]) next(d *Day, r float64) S {
	d.begin(r)
	next := w.step(w.state, d)
	d.end()
	return next
}

func (w *walk[S]) advance(d *Day, r float64) { w.state = w.next(d, r) }
func (w *walk[S]) peek(d *Day, r float64)    { w.next(d, r) }
func (w *walk[S]) clone() walker             { return &walk[S]{w.state, w.step} }
func (w *walk[S]) place() any                { return &w.state }
