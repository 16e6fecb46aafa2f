package fitted

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// This file holds all that the package knows of particular models.

func optionsOf(m model.Model) map[string]string {
	if li, ok := m.(twostep.Model); ok {
		return map[string]string{"jumps": li.Jumps.String(), "estimator": li.Estimator.String()}
	}
	return nil
}

// modelNamed inverts Model.Name and optionsOf.
func modelNamed(name string, options map[string]string) (model.Model, error) {
	switch family, _, _ := strings.Cut(name, "/"); {
	case name == "garch":
		return garchjump.GARCH{}, nil
	case name == stockjump.Market{}.Name():
		return stockjump.Market{}, nil
	case family == "maheu":
		return garchjump.Named(name)
	case family == "li":
		m, err := twostep.Parse(name)
		if err == nil {
			m.Jumps, err = twostep.ParseCap(options["jumps"])
		}
		if err == nil {
			m.Estimator, err = twostep.ParseEstimator(options["estimator"])
		}
		return m, err
	}
	return nil, fmt.Errorf("there is no model %q", name)
}

// On is Filter over a sample: its index for Li's models, its index less the
// risk-free rate for Xiao and Zhou's, and its market for the others.
func (f *Fit) On(s *sample.Sample) (*Fit, error) {
	input := s.Market
	switch family, _, _ := strings.Cut(f.Model, "/"); family {
	case "li":
		input = s.Index
	case "xiaozhou":
		input = s.IndexExcess
	}
	data, err := input()
	if err != nil {
		return nil, err
	}
	return f.Filter(data)
}

// widening turns a null model's estimates into starts for a model that nests
// it. Where the null leaves a parameter unidentified, they cover its range.
type widening func(null []float64, returns []float64) [][]float64

func nesting(null, alternative model.Model) (widening, error) {
	switch inner := null.(type) {
	case *garchjump.Model:
		if outer, ok := alternative.(*garchjump.Model); ok && inner != outer && contains(outer.Params(), inner.Params()) {
			return func(x, returns []float64) [][]float64 { return widenGARCHJump(inner, outer, x, returns) }, nil
		}
	case twostep.Model:
		outer, ok := alternative.(twostep.Model)
		if ok && inner.Intensity == twostep.Constant && outer.Intensity != twostep.Constant && inner.Size == outer.Size && inner.Jumps == outer.Jumps {
			return func(x, _ []float64) [][]float64 { return widenTwoStep(outer, x) }, nil
		}
	}
	return nil, fmt.Errorf("%s is not a special case of %s: give the restricted fit first, such as maheu/constant-lambda or maheu/gim2 "+
		"before maheu/intercept, or li/C-NM before li/R-NM with the same cap on jumps", null.Name(), alternative.Name())
}

func contains(outer, inner []mle.Param) bool {
	return !slices.ContainsFunc(inner, func(p mle.Param) bool {
		return !slices.ContainsFunc(outer, func(q mle.Param) bool { return q.Name == p.Name && q.Lower <= p.Lower && p.Upper <= q.Upper })
	})
}

func byName(m model.Model, x []float64) map[string]float64 {
	values := map[string]float64{}
	for i, p := range m.Params() {
		values[p.Name] = x[i]
	}
	return values
}

func widenGARCHJump(inner, outer *garchjump.Model, x, returns []float64) (starts [][]float64) {
	null, embedded := byName(inner, x), outer.Embed(byName(inner, x))
	added := func(name string) bool {
		_, before := null[name]
		_, after := byName(outer, embedded)[name]
		return after && !before
	}
	switch {
	case added("theta"), added("beta2"): // the new part as in each of the model's own starts
		starts = [][]float64{embedded}
		for _, own := range outer.Starts(returns) {
			values := byName(outer, own)
			maps.Copy(values, null)
			starts = append(starts, outer.Embed(values))
		}
	case added("gamma1"): // the same mean intensity, with a short and a long memory
		for _, memory := range []float64{0.6, 0.98} {
			values := maps.Clone(null)
			values["gamma0"], values["gamma1"], values["gamma2"] = null["gamma0"]*(1-memory), memory, (1-memory)/4
			starts = append(starts, outer.Embed(values))
		}
	default:
		starts = [][]float64{embedded}
	}
	return starts
}

func widenTwoStep(outer twostep.Model, x []float64) (starts [][]float64) {
	mu, rate, size := x[0], x[1], x[2:]
	if outer.Intensity == twostep.Affine {
		return [][]float64{slices.Concat([]float64{mu, rate, 0}, size)}
	}
	for _, decay := range []float64{150, 10} {
		const caused = 0.1
		starts = append(starts, slices.Concat([]float64{mu, decay, caused * decay, max(rate*(1-caused), 0.01)}, size))
	}
	return starts
}
