package sample

import (
	"path/filepath"
	"slices"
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
	type levels struct {
		Values   series.Series
		Warnings []string
	}
	found, err := parsed(path, s.optionsFor(role), func(path string, o read.Options) (levels, error) {
		values, report, err := read.Levels(path, o)
		return levels{values, report.Warnings}, err
	})
	source := Source{Label: filepath.Base(path), Notes: slices.Clip(found.Warnings), YearLength: s.yearLength}
	return Input{found.Values.Named(strings.ToUpper(strings.TrimPrefix(role, "macro/"))), source}, err
}

// Macro returns a series by its FRED id, or "ADS". It is not cut to the window, so that lags can reach before it.
func (s *Sample) Macro(id string) (Input, error) { return s.levels("macro/" + id) }

// VIX returns the implied volatility index, in percent a year. Like Macro, it is not cut.
func (s *Sample) VIX() (Input, error) { return s.levels("vix") }
