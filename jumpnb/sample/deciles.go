package sample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Deciles returns the daily log returns in percent of the bottom and top decile
// of "size", "value" or "momentum".
func (s *Sample) Deciles(sort string) (bottom, top Input, err error) {
	role, source := "portfolios/"+sort, Source{Label: "simulated portfolios", Simulated: true}
	ends, ok := [2]series.Series{}, false
	if s.bundled && s.err == nil {
		ends, ok = s.world.Deciles(sort)
	}
	if !ok {
		path, err := s.file(role)
		if err != nil {
			return bottom, top, err
		}
		if ends, err = parsed(path, s.optionsFor(role), extremeDeciles); err != nil {
			return bottom, top, err
		}
		source = Source{Label: filesLabel(role, []string{path})}
	}
	source.YearLength, ends[0].Synthetic, ends[1].Synthetic = s.yearLength, source.Simulated, source.Simulated
	return Input{ends[0].Within(s.window), source}, Input{ends[1].Within(s.window), source}, nil
}

func extremeDeciles(path string, o read.Options) (ends [2]series.Series, err error) {
	members, err := read.Panel(path, o)
	if err != nil {
		return ends, err
	}
	for side, names := range [2][]string{{"lo10", "loprior"}, {"hi10", "hiprior"}} {
		i := slices.IndexFunc(members, func(m read.Member) bool {
			return slices.Contains(names, strings.ToLower(strings.ReplaceAll(m.Name, " ", "")))
		})
		if i < 0 && len(members) != 10 {
			return ends, fmt.Errorf("%s has %d portfolios: give ten deciles from lowest to highest, or head two columns Lo 10 and Hi 10", path, len(members))
		} else if i < 0 {
			i = 9 * side
		}
		if members[i].Problem != "" {
			return ends, fmt.Errorf("%s", members[i].Problem)
		}
		ends[side] = members[i].Returns
	}
	return ends, nil
}
