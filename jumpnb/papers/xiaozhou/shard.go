package xiaozhou

import (
	"errors"
	"fmt"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
)

// job is some fits of one stock, which end up in one entry of the cache.
type job struct {
	done func(*member) bool
	do   func(*member) error
}

func cached[T any](key string) bool {
	_, found := cache.Load[T](key)
	return found
}

// jobs lists what Exhibits needs of each stock. The market is fitted when the first is done, not before.
func (s *Study) jobs(r *roster) []job {
	market, walk := sync.OnceValues(s.market), sync.OnceValues(s.walk)
	estimated := func(under *Study, m *member, d depth) (estimate, error) {
		fit, err := market()
		if err != nil {
			return estimate{}, err
		}
		return under.estimate(m, fit.Values(), d)
	}
	estimating := func(under *Study, d depth) job {
		return job{
			func(m *member) bool { return cached[estimate](under.estimateKey(m, d)) },
			func(m *member) error { _, err := estimated(under, m, d); return err },
		}
	}
	jobs := []job{estimating(s, withErrors)}
	if s.wants(CheckLikelihoods, r) {
		jobs = append(jobs, estimating(s.counterpart(), valuesOnly))
	}
	if s.wants(CheckOutOfSample, r) {
		jobs = append(jobs, job{func(m *member) bool { return cached[history](s.historyKey(m)) }, func(m *member) error {
			w, err := walk()
			if err == nil {
				_, err = w.history(m)
			}
			return err
		}})
	}
	if s.wants(CheckPlacebo, r) {
		jobs = append(jobs, job{func(m *member) bool { return cached[doubles](s.doublesKey(m)) }, func(m *member) error {
			e, err := estimated(s, m, withErrors)
			if err == nil {
				_, err = s.doubles(m, e.Joint)
			}
			return err
		}})
	}
	return jobs
}

// undone keeps the jobs that a stock still needs. One that cannot be read needs none.
func undone(jobs []job, m *member) (left []job) {
	for _, j := range jobs {
		if m.problem == "" && !j.done(m) {
			left = append(left, j)
		}
	}
	return left
}

func (s *Study) rosterForShards(count int) (*roster, error) {
	if count < 1 {
		return nil, fmt.Errorf("cannot divide the stocks into %d shards: give 1 or more", count)
	}
	if cache.Folder() == "" {
		return nil, errors.New("shards meet in the cache, which is off: let JUMPNB_CACHE name a folder that all of them see")
	}
	if err := errors.Join(s.checkOptions(), s.checkPlacebos()); err != nil {
		return nil, err
	}
	return s.roster()
}

// FitShard makes every fit that Exhibits needs of one share of the stocks, and
// leaves them in the cache. Shard index, from 1 to count, has every count-th stock from the
// index-th on. It returns their number, and how many of them were in the cache already.
func (s *Study) FitShard(index, count int) (stocks, alreadyDone int, err error) {
	r, err := s.rosterForShards(count)
	if err != nil {
		return 0, 0, err
	}
	if index < 1 || index > count {
		return 0, 0, fmt.Errorf("there is no shard %d of %d: count them from 1", index, count)
	}
	jobs := s.jobs(r)
	stocks = (r.len() + count - index) / count
	err = inOrder(fmt.Sprintf("Shard %d/%d", index, count), stocks, func(k int) (wasDone bool, err error) {
		m, err := r.member(index - 1 + k*count)
		if err != nil {
			return false, err
		}
		left := undone(jobs, m)
		for _, j := range left {
			if err := j.do(m); err != nil {
				return false, err
			}
			if !j.done(m) {
				return false, fmt.Errorf("the fit of %s could not be kept in %s: make room there, or set JUMPNB_CACHE to a folder that can be written", m.ticker, cache.Folder())
			}
		}
		return left == nil, nil
	}, func(wasDone bool) error {
		if wasDone {
			alreadyDone++
		}
		return nil
	})
	return stocks, alreadyDone, err
}

// Unfinished lists, for each of count shards, the stocks that FitShard has yet to finish. It fits nothing.
func (s *Study) Unfinished(count int) ([][]string, error) {
	r, err := s.rosterForShards(count)
	if err != nil {
		return nil, err
	}
	jobs, tickers, i := s.jobs(r), make([][]string, count), 0
	err = eachStock(r, "Looking in the cache", func(_ int, m *member) (bool, error) { return undone(jobs, m) != nil, nil }, func(missing bool) error {
		if missing {
			tickers[i%count] = append(tickers[i%count], r.stocks.Tickers[i])
		}
		i++
		return nil
	})
	return tickers, err
}
