package tailrisk

import (
	"math"
	"slices"
)

// pairs stands for all of one day's put-call pairs without listing them: a
// rising value for each call and for each put. Every statistic over the pairs
// is found by walking the two lists, so time and memory grow with the quotes
// and not with their product.
type pairs struct {
	calls, puts []float64
	width       float64 // k⁺ - k⁻
}

func countPairs(days []pairs) (n int) {
	for _, d := range days {
		n += len(d.calls) * len(d.puts)
	}
	return n
}

// sumsUpTo counts the pairs with call + put ≤ limit.
func (d pairs) sumsUpTo(limit float64) (n int) {
	j := len(d.puts)
	for _, call := range d.calls {
		for j > 0 && call+d.puts[j-1] > limit {
			j--
		}
		n += j
	}
	return n
}

// sumsWithin appends the sums call + put that lie in (low, high].
func (d pairs) sumsWithin(sums []float64, low, high float64) []float64 {
	j := len(d.puts)
	for _, call := range d.calls {
		for j > 0 && call+d.puts[j-1] > high {
			j--
		}
		for i := j - 1; i >= 0 && call+d.puts[i] > low; i-- {
			sums = append(sums, call+d.puts[i])
		}
	}
	return sums
}

// ratiosAbove counts the pairs with put/call > limit.
func (d pairs) ratiosAbove(limit float64) (n int) {
	j := 0
	for _, call := range d.calls {
		for j < len(d.puts) && d.puts[j] <= limit*call {
			j++
		}
		n += len(d.puts) - j
	}
	return n
}

// medianLogSum returns the exact median of log(call + put) over all pairs. The
// values must be positive, and every day must have a pair.
func medianLogSum(days []pairs) float64 {
	n := countPairs(days)
	return (math.Log(rankedSum(days, (n-1)/2)) + math.Log(rankedSum(days, n/2))) / 2
}

// rankedSum returns the sum of the given rank, from 0. It halves a bracket
// (low, high] until few enough sums are left in it to sort.
func rankedSum(days []pairs, rank int) float64 {
	const few = 64
	low, high := math.Inf(1), 0.0
	for _, d := range days {
		low = min(low, d.calls[0]+d.puts[0])
		high = max(high, d.calls[len(d.calls)-1]+d.puts[len(d.puts)-1])
	}
	low = math.Nextafter(low, 0)
	below, through := 0, countPairs(days)
	for through-below > few {
		// Positive floats order as their bits do, so this ends within 64 steps.
		middle := math.Float64frombits((math.Float64bits(low) + math.Float64bits(high)) / 2)
		if middle == low {
			return high
		}
		n := 0
		for _, d := range days {
			n += d.sumsUpTo(middle)
		}
		if n > rank {
			high, through = middle, n
		} else {
			low, below = middle, n
		}
	}
	sums := make([]float64, 0, few)
	for _, d := range days {
		sums = d.sumsWithin(sums, low, high)
	}
	slices.Sort(sums)
	return sums[rank-below]
}

// median sorts the values and returns their median.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
