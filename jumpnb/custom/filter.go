package custom

import (
	"math/rand/v2"
	"reflect"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

type filter struct {
	walker walker
	// fields are the places of the state's paths.
	fields []int
	day    Day
	// coming is the law of the coming day, or nil until it is asked for.
	coming law
}

// law runs the step on a return that counts for nothing, since a step states its law before it learns the return.
func (f *filter) law() law {
	if f.coming == nil {
		f.walker.peek(&f.day, 0)
		f.coming = f.day.law
	}
	return f.coming
}

func (f *filter) Moments() model.Moments             { return model.Moments(f.law().Moments()) }
func (f *filter) CDF(r float64) float64              { return f.law().CDF(r) }
func (f *filter) PartialMean(r float64) float64      { return f.law().PartialMean(r) }
func (f *filter) Draw(rng *rand.Rand) (float64, int) { return f.law().Draw(rng) }

func (f *filter) Clone() model.Filter {
	clone := *f
	clone.walker = f.walker.clone()
	return &clone
}

func (f *filter) Observe(r float64, paths []float64) model.Day {
	if paths != nil {
		state := reflect.ValueOf(f.walker.place()).Elem()
		for i, field := range f.fields {
			paths[i] = state.Field(field).Float()
		}
	}
	f.walker.advance(&f.day, r)
	f.coming = nil
	return f.day.seen
}
