// Package parallel spreads independent jobs over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls job(0) to job(n-1), starting them in order, and waits for all.
// Jobs write their results by index, so none depends on the number of cores.
func For(n int, job func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			job(i)
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// Map returns job(0) to job(n-1), and the error of the first that failed.
func Map[T any](n int, job func(i int) (T, error)) ([]T, error) {
	results, errs := make([]T, n), make([]error, n)
	For(n, func(i int) { results[i], errs[i] = job(i) })
	for _, err := range errs {
		if err != nil {
			return results, err
		}
	}
	return results, nil
}
