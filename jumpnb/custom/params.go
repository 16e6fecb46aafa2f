package custom

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Params hands a model the values of its parameters, and what it may know of the estimation sample.
type Params struct {
	// values is nil while the model declares its parameters at their starts.
	values         []float64
	mean, variance float64

	declared []mle.Param
	starts   []float64
}

// New declares a parameter, with the value that the search starts from and its
// range, and returns its present value. An end of the range may be infinite.
func (p *Params) New(name string, start, lower, upper float64) float64 {
	at := len(p.declared)
	p.declared = append(p.declared, mle.Param{Name: name, Lower: lower, Upper: upper, Scale: scale(start, lower, upper)})
	p.starts = append(p.starts, start)
	if at < len(p.values) {
		return p.values[at]
	}
	return start
}

// scale is a large but plausible change: a tenth of the range, unless that dwarfs the start.
func scale(start, lower, upper float64) float64 {
	return min((upper-lower)/10, max(math.Abs(start), 1))
}

// SampleMean is the mean of the returns that the model is estimated on.
func (p *Params) SampleMean() float64 { return p.mean }

// SampleVariance is their population variance. Out of sample, both keep the estimation sample's value.
func (p *Params) SampleVariance() float64 { return p.variance }

func (p *Params) names() (names []string) {
	for _, param := range p.declared {
		names = append(names, param.Name)
	}
	return names
}

func (p *Params) check() error {
	if len(p.declared) == 0 {
		return fmt.Errorf("it has no parameter: declare each with p.New(name, start, lower, upper), before the step")
	}
	for i, param := range p.declared {
		switch start := p.starts[i]; {
		case param.Name == "" || slices.Index(p.names(), param.Name) < i:
			return fmt.Errorf("parameter %d is called %q: give each a name of its own", i+1, param.Name)
		case !(param.Lower < param.Upper):
			return fmt.Errorf("%s has the range %g to %g: give the lower end first, or use Fix to hold it", param.Name, param.Lower, param.Upper)
		case !(param.Lower <= start && start <= param.Upper) || math.IsInf(start, 0):
			return fmt.Errorf("%s starts at %g, outside its range %g to %g: the order is name, start, lower, upper", param.Name, start, param.Lower, param.Upper)
		}
	}
	return nil
}
