package read

import (
	"errors"
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Factors reads each column of a table of daily factor returns, but for the risk-free rate, as simple returns in percent.
func Factors(path string, o Options) (factors []series.Series, err error) {
	t, err := openTable(path, o)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	tracks := t.Columns()
	if !t.Dated() || t.Long() || len(tracks) == 0 {
		return nil, fmt.Errorf("%s is no table of factors: give a column of dates, and one of returns for each factor", path)
	}
	loaded, err := t.Load(tracks, false)
	if err != nil {
		return nil, err
	}
	p := panel{t, loaded}
	defer p.close()
	err = p.each(o, func(m Member) error {
		if m.Problem != "" {
			return errors.New(m.Problem)
		}
		factors = append(factors, m.Returns.Map(func(r float64) float64 { return 100 * math.Expm1(r/100) }))
		return nil
	})
	return factors, err
}
