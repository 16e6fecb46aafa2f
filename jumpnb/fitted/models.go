package fitted

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// family is all that the package knows of a kind of model. Any other model
// has every verb too, but it is saved with its paths, since Load cannot rebuild it.
type family struct {
	// name is the part of its models' names before the slash.
	name string
	// rebuild returns the model with the given name and settings.
	rebuild func(name string, settings map[string]string) (model.Model, error)
	// settings, unless nil, gives those that a model's name leaves out.
	settings func(model.Model) map[string]string
	// input is the series of a sample that it describes.
	input func(*sample.Sample) (sample.Input, error)
	// fixedPoint, unless nil, reports whether a model's estimate is a fixed point and no maximum of the likelihood.
	fixedPoint func(model.Model) bool
	// nest, unless nil, says how one of its models lies within another. Without a widen, it does not.
	nest func(null, alternative model.Model) nest
}

var families = []family{
	single("garch", garchjump.GARCH{}, (*sample.Sample).Market),
	single("gjr-t", garchjump.GJR{}, (*sample.Sample).Market),
	{name: "maheu", rebuild: rebuildGARCHJump, input: (*sample.Sample).Market, nest: nestGARCHJump},
	single("xiaozhou", stockjump.Market{}, (*sample.Sample).IndexExcess),
	{name: "li", rebuild: rebuildTwoStep, settings: twoStepSettings, input: (*sample.Sample).Index, nest: nestTwoStep, fixedPoint: iterated},
}

// single is a family of one model.
func single(name string, m model.Model, input func(*sample.Sample) (sample.Input, error)) family {
	return family{name: name, input: input, rebuild: func(name string, _ map[string]string) (model.Model, error) {
		if name != m.Name() {
			return nil, noModel(name)
		}
		return m, nil
	}}
}

func noModel(name string) error { return fmt.Errorf("there is no model %q", name) }

// unlisted is the family of any other model.
var unlisted = family{input: (*sample.Sample).Market}

func familyOf(model string) family {
	name, _, _ := strings.Cut(model, "/")
	if i := slices.IndexFunc(families, func(f family) bool { return f.name == name }); i >= 0 {
		return families[i]
	}
	return unlisted
}

func (f *Fit) family() family {
	if f.base == nil || editable(f.base) {
		return unlisted
	}
	return familyOf(f.Model)
}

// On is Filter over a sample: its index for Li's models, its index less the
// risk-free rate for Xiao and Zhou's, and its market for the others.
func (f *Fit) On(s *sample.Sample) (*Fit, error) {
	data, err := f.family().input(s)
	if err != nil {
		return nil, err
	}
	return f.Filter(data)
}

func rebuildGARCHJump(name string, _ map[string]string) (model.Model, error) {
	return garchjump.Named(name)
}

func nestGARCHJump(null, alternative model.Model) nest {
	inner, _ := null.(*garchjump.Model)
	outer, _ := alternative.(*garchjump.Model)
	if inner == nil || outer == nil || !contains(outer.Params(), inner.Params()) {
		return nest{}
	}
	added := func(name string) bool {
		return slices.Contains(paramNames(outer.Params()), name) && !slices.Contains(paramNames(inner.Params()), name)
	}
	newPart, newMemory := added("theta") || added("beta2"), added("gamma1")
	return nest{unidentified: newPart || newMemory, widen: func(null values, returns []float64) []values {
		starts := []values{overlaid(byName(outer, outer.Embed(null)), null)}
		switch {
		case newPart: // as in each of the model's own starts
			for _, own := range outer.Starts(returns) {
				starts = append(starts, overlaid(byName(outer, own), null))
			}
		case newMemory: // the same mean intensity, with a short and a long memory
			for _, memory := range []float64{0.6, 0.98} {
				starts = append(starts, overlaid(starts[0], values{"gamma0": null["gamma0"] * (1 - memory), "gamma1": memory, "gamma2": (1 - memory) / 4}))
			}
		}
		return starts
	}}
}

func overlaid(below, above values) values {
	both := maps.Clone(below)
	maps.Copy(both, above)
	return both
}

func contains(outer, inner []mle.Param) bool {
	return !slices.ContainsFunc(inner, func(p mle.Param) bool {
		return !slices.ContainsFunc(outer, func(q mle.Param) bool { return q.Name == p.Name && q.Lower <= p.Lower && p.Upper <= q.Upper })
	})
}

func twoStepSettings(m model.Model) map[string]string {
	li, _ := m.(twostep.Model)
	settings := map[string]string{"jumps": li.Jumps.String(), "estimator": li.Estimator.String()}
	if li.DaysPerYear != 0 {
		settings["days_per_year"] = strconv.FormatFloat(li.DaysPerYear, 'g', -1, 64)
	}
	return settings
}

func rebuildTwoStep(name string, settings map[string]string) (model.Model, error) {
	m, err := twostep.Parse(name)
	if err == nil {
		m.Jumps, err = twostep.ParseCap(settings["jumps"])
	}
	if err == nil {
		m.Estimator, err = twostep.ParseEstimator(settings["estimator"])
	}
	if days, ok := settings["days_per_year"]; ok && err == nil {
		m.DaysPerYear, err = strconv.ParseFloat(days, 64)
	}
	return m, err
}

func iterated(m model.Model) bool {
	li, _ := m.(twostep.Model)
	return li.Estimator == twostep.Iterated && li.Intensity == twostep.Autoregressive
}

// noteFixedPoint warns that a fit's likelihood ratios do not have their usual law, if that is so.
func (f *Fit) noteFixedPoint(c *exhibit.Caption) {
	if is := f.family().fixedPoint; is != nil && is(f.base) {
		c.Doubt("", "the estimator does not maximise the likelihood",
			"This estimator finds a fixed point and no maximum, so a chi-squared law is only approximate: use the joint one.")
	}
}

func nestTwoStep(null, alternative model.Model) nest {
	inner, _ := null.(twostep.Model)
	outer, ok := alternative.(twostep.Model)
	if !ok || inner.Intensity != twostep.Constant || outer.Intensity == twostep.Constant || inner.Size != outer.Size || inner.Jumps != outer.Jumps {
		return nest{}
	}
	if outer.Intensity == twostep.Affine {
		return nest{widen: func(null values, _ []float64) []values {
			return []values{overlaid(null, values{"lambda0": null["lambda"], "lambda1": 0})}
		}}
	}
	return nest{unidentified: true, widen: func(null values, _ []float64) []values {
		// The intensity decays at the rate alpha, and jumps cause the given share of jumps.
		start := func(decay, caused float64) values {
			return overlaid(null, values{"alpha": decay, "beta": caused * decay, "theta": max(null["lambda"]*(1-caused), 0.01)})
		}
		return []values{start(50, 0), start(150, 0.1), start(10, 0.1)}
	}}
}
