package sample

import (
	"path/filepath"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func (s *Sample) levels(role string) (Input, error) {
	if s.bundled && s.err == nil {
		if values, ok := s.world.Levels(role); ok {
			values.Synthetic = true
			return Input{values, Source{Label: "simulated " + values.Name, Simulated: true, YearLength: s.yearLength}}, nil
		}
	}
	path, err := s.file(role)
	if err != nil {
		return Input{}, err
	}
	values, err := parsed(path, s.optionsFor(role), func(path string, o read.Options) (series.Series, error) {
		values, _, err := read.Levels(path, o)
		return values, err
	})
	values.Name = strings.ToUpper(strings.TrimPrefix(role, "macro/"))
	return Input{values, Source{Label: filepath.Base(path), YearLength: s.yearLength}}, err
}

// Macro returns a series by its FRED id, or "ADS". It is not cut to the window, so that lags can reach before it.
func (s *Sample) Macro(id string) (Input, error) { return s.levels("macro/" + id) }

// VIX returns the implied volatility index, in percent a year. Like Macro, it is not cut.
func (s *Sample) VIX() (Input, error) { return s.levels("vix") }
