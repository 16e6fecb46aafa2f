// Package recent remembers results on the last few series, so that the models
// which contain another can share its search. Unlike the cache, it does not
// grow with the windows of a rolling fit or the draws of a bootstrap.
package recent

import (
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
)

// kept is the number of series that are remembered.
const kept = 16

var (
	mu     sync.Mutex
	latest []*Results
)

// Results are those on one series.
type Results struct {
	digest string
	// byKey is no sync.Map, which every cell that names a model would compile anew.
	byKey map[string]any
}

// On returns the results on a series.
func On(series []float64) *Results {
	digest := cache.Floats(series)
	mu.Lock()
	defer mu.Unlock()
	if i := slices.IndexFunc(latest, func(r *Results) bool { return r.digest == digest }); i >= 0 {
		return latest[i]
	}
	r := &Results{digest: digest, byKey: map[string]any{}}
	latest = append(slices.Clone(latest[max(0, len(latest)-kept+1):]), r)
	return r
}

// Forget drops all results, so that a benchmark measures the whole work.
func Forget() {
	mu.Lock()
	defer mu.Unlock()
	latest = nil
}

// Get computes the result under a key once. Callers share it, and must not change it.
func Get[T any](r *Results, key string, compute func() (T, error)) (T, error) {
	mu.Lock()
	if r.byKey[key] == nil {
		r.byKey[key] = sync.OnceValues(compute)
	}
	first := r.byKey[key].(func() (T, error))
	mu.Unlock()
	return first()
}
