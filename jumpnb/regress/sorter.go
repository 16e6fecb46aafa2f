package regress

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Ties says where assets with equal signals go.
type Ties int

const (
	// TiesByOrder keeps the groups' sizes within one of each other, and splits equal signals by the assets' order.
	TiesByOrder Ties = iota
	// TiesTogether puts equal signals in one group, that of their middle rank. A group may then be empty.
	TiesTogether
)

// Sorter forms portfolios one period at a time, and keeps only their returns,
// so its memory does not grow with the number of assets times periods.
type Sorter struct {
	ties       Ties
	portfolios Portfolios
	tally      Tally
	// The rest is room for one period.
	ranked         []rank
	cutRanks, held []int
	means          []float64
}

type rank struct {
	signal float64
	asset  int
}

// Tally counts what a Sorter has met.
type Tally struct {
	// Held is the number of assets with a return in each group, summed over the periods that count.
	Held []int
	// Missing counts the times that an asset was ranked and then had no return.
	Missing int
	// Tied counts the periods in which equal signals lay on both sides of a cut.
	Tied int
	// Skipped counts the periods that had an asset for each group, and yet left a group without a return.
	Skipped int
}

const mostGroups = 1 << 20

// NewSorter returns a sorter into the given number of groups.
func NewSorter(groups int, ties Ties) (*Sorter, error) {
	if groups < 2 {
		return nil, fmt.Errorf("a sort needs two groups or more, not %d", groups)
	}
	if groups > mostGroups {
		return nil, fmt.Errorf("%w: no sample fills %d groups", ErrTooFew, groups)
	}
	s := &Sorter{ties: ties, cutRanks: make([]int, groups+1), held: make([]int, groups), means: make([]float64, groups)}
	s.portfolios.Returns, s.tally.Held = make([][]float64, groups), make([]int, groups)
	return s, nil
}

// Add ranks one period's assets by their signals, and averages their returns
// within each group. The slices have one entry for each asset. Signals and weights
// must be known before the period; nil weights are equal. An asset is ranked if it has a
// signal and a positive weight, whether or not it goes on to have a return. If
// it has none, it earns its group's average. A period with an empty group is left out.
func (s *Sorter) Add(period int, signals, returns, weights []float64) {
	s.ranked = s.ranked[:0]
	for i, signal := range signals {
		if !math.IsNaN(signal) && (weights == nil || weights[i] > 0) {
			s.ranked = append(s.ranked, rank{signal, i})
		}
	}
	groups := len(s.portfolios.Returns)
	if len(s.ranked) < groups {
		return
	}
	slices.SortFunc(s.ranked, func(a, b rank) int { return cmp.Or(cmp.Compare(a.signal, b.signal), a.asset-b.asset) })
	cuts, means, held := s.cuts(groups), s.means, s.held
	for g := range groups {
		means[g], held[g] = average(s.ranked[cuts[g]:cuts[g+1]], returns, weights)
	}
	if slices.Contains(held, 0) {
		s.tally.Skipped++
		return
	}
	s.portfolios.Periods = append(s.portfolios.Periods, period)
	for g, mean := range means {
		s.portfolios.Returns[g] = append(s.portfolios.Returns[g], mean)
		s.tally.Held[g] += held[g]
		s.tally.Missing += cuts[g+1] - cuts[g] - held[g]
	}
}

// cuts returns the rank at which each group starts, and the number of assets last.
func (s *Sorter) cuts(groups int) []int {
	n, cuts, tied := len(s.ranked), s.cutRanks, false
	for g := 1; g <= groups; g++ {
		// Rounding keeps the two ends of like size.
		cut := (2*g*n + groups) / (2 * groups)
		if cut < n && s.ranked[cut-1].signal == s.ranked[cut].signal {
			if tied = true; s.ties == TiesTogether {
				cut = s.besideTie(cut)
			}
		}
		cuts[g] = cut
	}
	if tied {
		s.tally.Tied++
	}
	return cuts
}

// besideTie moves a cut that splits equal signals to their nearer end.
func (s *Sorter) besideTie(cut int) int {
	first, end, signal := cut, cut, s.ranked[cut].signal
	for first > 0 && s.ranked[first-1].signal == signal {
		first--
	}
	for end < len(s.ranked) && s.ranked[end].signal == signal {
		end++
	}
	if cut-first < end-cut {
		return first
	}
	return end
}

func average(members []rank, returns, weights []float64) (mean float64, held int) {
	var sum, total float64
	for _, m := range members {
		weight := 1.0
		if weights != nil {
			weight = weights[m.asset]
		}
		if r := returns[m.asset]; !math.IsNaN(r) {
			sum, total, held = sum+weight*r, total+weight, held+1
		}
	}
	return sum / total, held
}

// Portfolios returns the groups' returns so far.
func (s *Sorter) Portfolios() Portfolios {
	return Portfolios{s.portfolios.Periods, slices.Clone(s.portfolios.Returns)}
}

// Tally returns the counts so far.
func (s *Sorter) Tally() Tally {
	tally := s.tally
	tally.Held = slices.Clone(tally.Held)
	return tally
}
