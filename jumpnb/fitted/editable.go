package fitted

import (
	"fmt"
	"math"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// editable reports whether a model is written outside this library, as in a
// cell. Its code and the values that it closes over may then change while its
// Version stays, so nothing is taken from the cache on trust.
func editable(m model.Model) bool {
	if _, ok := m.(fingerprinted); ok || m == nil {
		return ok
	}
	t := reflect.TypeOf(m)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	library, _ := path.Split(reflect.TypeFor[Fit]().PkgPath())
	return !strings.HasPrefix(t.PkgPath(), library)
}

// fingerprinted is an editable model whose searches can be cached, as those of package custom can.
type fingerprinted interface {
	// Fingerprint digests all that a search depends on, with the likelihood's values at some points.
	Fingerprint(returns []float64) string
}

// remember is cache.Get, except that an editable model's results are always computed.
func remember[T any](m model.Model, key string, compute func() (T, error)) (T, error) {
	if editable(m) {
		return compute()
	}
	return cache.Get(key, compute)
}

// witnessed is a result, and the footprint that the model had around it.
type witnessed struct {
	Result    *mle.Result
	Footprint string
}

// searchEditable takes a result from the cache only if the present code gives
// every day the same density as the code that found it: at the starts, at the
// estimates, to either side of each, and at the other maxima.
func searchEditable(m model.Model, returns []float64, opts mle.Options, starts [][]float64) (*mle.Result, error) {
	own, ok := m.(fingerprinted)
	presample, err := m.Presample(returns)
	if !ok || err != nil || cache.Folder() == "" {
		return obedientFit(m, returns, opts, starts)
	}
	witness := func(r *mle.Result) witnessed {
		return witnessed{r, footprint(m, presample, returns, slices.Concat(starts, around(r))...)}
	}
	key := cache.Key("own fit 1", mle.Version, m.Version(), own.Fingerprint(returns), fmt.Sprint(opts), cache.Floats(returns), cache.Floats(starts...))
	if kept, found := cache.Load[witnessed](key); found && kept == witness(kept.Result) {
		return kept.Result, nil
	}
	result, err := obedientFit(m, returns, opts, starts)
	if err == nil {
		_ = cache.Store(key, witness(result)) // a folder that cannot be written only costs time
	}
	return result, err
}

// around lists a result's maxima, and points a standard error to either side of the highest.
func around(r *mle.Result) [][]float64 {
	points := append(lists.Map(r.Rivals, func(rival mle.Rival) []float64 { return rival.Values }), r.Values())
	for i, e := range r.Estimates {
		step := e.SE
		if !(step > 0) {
			step = max(math.Abs(e.Value), 0.01) / 100
		}
		for _, value := range []float64{e.Value - step, e.Value + step} {
			x := r.Values()
			x[i] = value
			points = append(points, x)
		}
	}
	return points
}

// footprint digests each day's log density at each of the points. A point that the model refuses has none.
func footprint(m model.Model, presample map[string]float64, returns []float64, points ...[]float64) string {
	warmup := min(m.Warmup(), len(returns))
	return cache.Floats(lists.Map(points, func(x []float64) []float64 {
		filter, err := m.Start(x, presample, returns[:warmup])
		if err != nil {
			return nil
		}
		return lists.Map(returns[warmup:], func(r float64) float64 { return filter.Observe(r, nil).LogDensity })
	})...)
}
