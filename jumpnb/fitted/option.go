package fitted

import (
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Option changes how a model is fitted. Fit.With, the studies' With and the methods of Options take it.
type Option struct {
	kind optionKind
	// name is a parameter's. lower and upper are its range, or upper is the cap.
	name         string
	lower, upper float64
	starts       int
	variable     series.Series
	lag          int
}

// optionKind is also the option's name in a saved fit.
type optionKind string

const (
	fixing      optionKind = "fix"
	bounding    optionKind = "bound"
	capping     optionKind = "max-intensity"
	starting    optionKind = "starts"
	inMean      optionKind = "mean"
	inIntensity optionKind = "intensity"
)

// Fix holds a parameter at a value.
func Fix(name string, value float64) Option {
	return Option{kind: fixing, name: name, lower: value, upper: value}
}

// Bound keeps a parameter within a range. An end may be infinite.
func Bound(name string, lower, upper float64) Option {
	if lower == upper {
		return Fix(name, lower)
	}
	return Option{kind: bounding, name: name, lower: lower, upper: upper}
}

// MaxIntensity caps the long-run jump intensity, in jumps a day.
func MaxIntensity(jumpsADay float64) Option { return Option{kind: capping, upper: jumpsADay} }

// Starts searches from n starting points.
func Starts(n int) Option { return Option{kind: starting, starts: n} }

// InMean adds an outside variable to the mean of the return. A day takes the
// value dated lag trading days before it, so with lag 1 it was known the
// evening before. Its coefficient is mean_NAME, after the series' name in lower case.
func InMean(x series.Dated, lag int) Option { return outside(inMean, x.AsSeries(), lag) }

// InIntensity is InMean for the jump intensity, which a value x multiplies by exp(intensity_NAME · x).
func InIntensity(x series.Dated, lag int) Option { return outside(inIntensity, x.AsSeries(), lag) }

// Parameter names the parameter that the option restricts or adds. It is empty for the other options.
func (o Option) Parameter() string {
	if o.isOutside() {
		return string(o.kind) + "_" + o.name
	}
	return o.name
}

// Renamed returns a restriction of another parameter. Other options come back as they are.
func (o Option) Renamed(parameter string) Option {
	if o.restricts() {
		o.name = parameter
	}
	return o
}

func (o Option) restricts() bool { return o.kind == fixing || o.kind == bounding }
func (o Option) isOutside() bool { return o.kind == inMean || o.kind == inIntensity }

// replaces reports whether o overrides an earlier option.
func (o Option) replaces(earlier Option) bool {
	if o.isOutside() {
		return o.key() == earlier.key()
	}
	return o.name == earlier.name && (o.kind == earlier.kind || o.restricts() && earlier.restricts())
}

// key is equal for options that do the same.
func (o Option) key() string {
	days := lists.Map(o.variable.Dates, func(d series.Date) float64 { return float64(d) })
	return o.String() + cache.Floats(days, o.variable.Values)
}

// String says what the option does, as in "psi_s = 0".
func (o Option) String() string {
	switch {
	case o.kind == fixing:
		return fmt.Sprintf("%s = %g", o.name, o.lower)
	case o.kind == bounding && math.IsInf(o.lower, -1):
		return fmt.Sprintf("%s ≤ %g", o.name, o.upper)
	case o.kind == bounding && math.IsInf(o.upper, 1):
		return fmt.Sprintf("%s ≥ %g", o.name, o.lower)
	case o.kind == bounding:
		return fmt.Sprintf("%g ≤ %s ≤ %g", o.lower, o.name, o.upper)
	case o.kind == capping:
		return fmt.Sprintf("long-run intensity ≤ %g", o.upper)
	case o.isOutside():
		return fmt.Sprintf("%s at lag %d in the %s", o.name, o.lag, o.kind)
	}
	return fmt.Sprintf("%d starts", o.starts)
}

// Err says why no model could take the option, if that is so.
func (o Option) Err() error {
	const mostStarts = 10_000
	switch {
	case o.kind == "":
		return fmt.Errorf("an option is empty: make it with Fix, Bound, MaxIntensity, Starts, InMean or InIntensity")
	case o.kind == fixing && (math.IsNaN(o.lower) || math.IsInf(o.lower, 0)):
		return fmt.Errorf("cannot fix %s at %g: give a finite value", o.name, o.lower)
	case o.kind == bounding && !(o.lower < o.upper):
		return fmt.Errorf("cannot keep %s from %g to %g: give the lower end first", o.name, o.lower, o.upper)
	case o.kind == capping && (!(o.upper > 0) || math.IsInf(o.upper, 0)):
		return fmt.Errorf("cannot cap the intensity at %g: give a positive number of jumps a day, such as 0.3", o.upper)
	case o.kind == starting && (o.starts < 1 || o.starts > mostStarts):
		return fmt.Errorf("cannot search from %d starts: give from 1 to %d", o.starts, mostStarts)
	case o.isOutside() && o.lag < 0:
		return fmt.Errorf("the lag of %s is %d, which would look ahead: give 1 for the value of the day before", o.name, o.lag)
	case o.isOutside() && o.variable.Dates == nil:
		return fmt.Errorf("the outside variable %s has no dates, and is aligned by date: give it some with series.New", o.name)
	case o.isOutside():
		_, err := series.New(o.name, o.variable.Dates, o.variable.Values)
		return err
	}
	return nil
}
