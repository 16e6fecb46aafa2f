package garchjump

import (
	"fmt"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
)

// window is some years of a real stock.
type window struct {
	ticker      string
	first, last int
}

func (w window) String() string { return fmt.Sprintf("%s %d-%d", w.ticker, w.first, w.last) }

func (w window) returns(t testing.TB) []float64 {
	return testenv.LogReturns(t, "sample/stocks/"+w.ticker+".csv", w.first, w.last, 100)
}

// windows deals 48 windows of 5 to 20 years over the stocks and their histories. Each set gives others.
func windows(set int) (all []window) {
	histories := []window{
		{"ADM", 1983, 2015}, {"BAX", 1982, 2015}, {"CL", 1977, 2015}, {"DD", 1962, 2015}, {"DOW", 1972, 2015},
		{"EMR", 1972, 2015}, {"GE", 1962, 2015}, {"IBM", 1962, 2015}, {"MMM", 1970, 2015}, {"PEP", 1972, 2015},
		{"PG", 1970, 2015}, {"T", 1985, 2015}, {"UTX", 1970, 2015}, {"XOM", 1970, 2015}, {"XRX", 1977, 2015},
	}
	for i := range 48 {
		h, years := histories[(i+set)%len(histories)], []int{5, 10, 5, 20, 7, 15, 10, 5}[i%8]
		first := h.first + (i*11+set*7)%(h.last-h.first+2-years)
		all = append(all, window{h.ticker, first, first + years - 1})
	}
	return all
}
