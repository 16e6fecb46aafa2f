package sample

import (
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Factors returns the factors' daily simple returns in percent, under the
// file's headings, such as Mkt-RF, SMB and HML, and without the risk-free rate.
// They come from the input "factors", which may be several files, or else from
// a market file that has them.
func (s *Sample) Factors() ([]series.Series, Source, error) {
	source := Source{Label: "simulated factors", Simulated: true}
	var factors []series.Series
	if s.IsBundled() && s.err == nil {
		factors = simulated.Factors()
	} else {
		var err error
		if factors, source, err = s.readFactors(); err != nil {
			return nil, source, err
		}
	}
	source.YearLength = s.yearLength
	factors = series.Align(factors...)
	for i, f := range factors {
		factors[i] = f.Within(s.window)
	}
	return factors, source, nil
}

func (s *Sample) readFactors() (factors []series.Series, source Source, err error) {
	o := s.optionsFor("factors")
	paths, err := s.files("factors")
	if lack := err; isMissing(lack) {
		market, _, err := s.daily("market")
		if err != nil {
			return nil, source, err
		}
		if paths, err = s.files("market"); err != nil || !market.Excess && market.RiskFree.Len() == 0 {
			return nil, source, lack
		}
		o = s.optionsFor("market")
	} else if err != nil {
		return nil, source, err
	}
	for _, path := range paths {
		found, err := parsed(path, o, read.Factors)
		if err != nil {
			return nil, source, err
		}
		for _, f := range found {
			if !slices.ContainsFunc(factors, func(held series.Series) bool { return strings.EqualFold(held.Name, f.Name) }) {
				factors = append(factors, f)
			}
		}
	}
	return factors, Source{Label: filesLabel("factors", paths)}, nil
}
