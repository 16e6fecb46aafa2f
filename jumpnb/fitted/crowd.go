package fitted

import (
	"runtime"
	"sync"
)

// searchesPerCore is enough to fill the vector lanes of a likelihood that serves several searches in one pass.
const searchesPerCore = 10

// crowd is parallel.Map for jobs that search, and returns every job's error.
func crowd[T any](n int, job func(i int) (T, error)) ([]T, []error) {
	results, errs := make([]T, n), make([]error, n)
	var jobs sync.WaitGroup
	room := make(chan struct{}, searchesPerCore*runtime.GOMAXPROCS(0))
	for i := range n {
		room <- struct{}{}
		jobs.Go(func() {
			results[i], errs[i] = job(i)
			<-room
		})
	}
	jobs.Wait()
	return results, errs
}
