package read

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Factors reads each column of a table of daily factor returns, but for the risk-free rate, as simple returns in percent.
func Factors(path string, o Options) (factors []series.Series, err error) {
	r, err := open(path, o)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	h, err := findHeader(r)
	if err != nil {
		return nil, err
	}
	all, err := load(r, h, o, -1, slices.DeleteFunc(h.candidates(), func(i int) bool { return fold(h.names[i]) == "rf" })...)
	if err != nil {
		return nil, err
	}
	for _, c := range all {
		if err := c.tidy(); err != nil {
			return nil, err
		}
		d, err := c.daily(o)
		if err != nil {
			return nil, err
		}
		factors = append(factors, d.Returns.Map(func(r float64) float64 { return 100 * math.Expm1(r/100) }))
	}
	return factors, nil
}
