package custom

import (
	"math/rand/v2"
	"reflect"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

type filter[S any] struct {
	step  Step[S]
	state S
	// fields are the places of the state's paths.
	fields []int
	day    Day
	// coming is the law of the coming day, or nil until it is asked for.
	coming law
}

// law runs the step on a return that counts for nothing, since a step states its law before it learns the return.
func (f *filter[S]) law() law {
	if f.coming == nil {
		take(&f.day, f.step, f.state, 0)
		f.coming = f.day.law
	}
	return f.coming
}

func (f *filter[S]) Moments() model.Moments             { return model.Moments(f.law().Moments()) }
func (f *filter[S]) CDF(r float64) float64              { return f.law().CDF(r) }
func (f *filter[S]) PartialMean(r float64) float64      { return f.law().PartialMean(r) }
func (f *filter[S]) Draw(rng *rand.Rand) (float64, int) { return f.law().Draw(rng) }

func (f *filter[S]) Clone() model.Filter {
	clone := *f
	return &clone
}

func (f *filter[S]) Observe(r float64, paths []float64) model.Day {
	if paths != nil {
		state := reflect.ValueOf(f.state)
		for i, field := range f.fields {
			paths[i] = state.Field(field).Float()
		}
	}
	f.state, f.coming = take(&f.day, f.step, f.state, r), nil
	return f.day.seen
}
