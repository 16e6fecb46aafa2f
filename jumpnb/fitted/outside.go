package fitted

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// outside names a variable by the letters and digits of its series' name, in lower case.
func outside(kind optionKind, x series.Series, lag int) Option {
	words := strings.FieldsFunc(strings.ToLower(x.Name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return Option{kind: kind, name: cmp.Or(strings.Join(words, "_"), "x"), variable: x, lag: lag}
}

func (o Option) place() model.Place {
	if o.kind == inIntensity {
		return model.InIntensity
	}
	return model.InMean
}

// enters reports whether a model has a place for an outside variable.
func (o Option) enters(m model.Model) bool {
	extensible, ok := m.(model.Extensible)
	if !ok {
		return false
	}
	_, err := extensible.WithVariables(model.Variable{Name: "x", In: o.place(), Values: []float64{0, 1}})
	return err == nil
}

// Dummy is an outside variable that is 1 on the given days of the fit's returns,
// written as 2008-09-15, and 0 on its other days. It suits the lag 0.
func (f *Fit) Dummy(name string, days ...string) (series.Series, error) {
	dummy := series.Series{Name: name, Dates: f.Data.Dates, Values: make([]float64, len(f.Data.Dates))}
	for _, day := range days {
		w, err := series.ParseWindow(day, day)
		if err != nil {
			return series.Series{}, err
		}
		i, found := slices.BinarySearch(dummy.Dates, w.From)
		switch {
		case w.From != w.To:
			return series.Series{}, fmt.Errorf("%q is not one day: write it as 2008-09-15", day)
		case found:
			dummy.Values[i] = 1
		case f.Data.Span().Contains(w.From):
			return series.Series{}, fmt.Errorf("%s has no return on %s: give the next trading day, %v", f.Data.Label, day, dummy.Dates[i])
		}
	}
	return dummy, nil
}

// oldestCarried is the age, in calendar days, up to which a value stands in for a missing one.
const oldestCarried = 6

// lagged is an outside variable on a run of trading days.
type lagged struct {
	// values has one for each day, and for as many days after the last as the lag. It is NaN beyond the variable's dates.
	values []float64
	// carried marks the days that take an older value than their lag asks for.
	carried []bool
}

// lagOn gives each day the value dated lag trading days before it. Before the
// first day, the variable's own dates serve as the calendar.
func (o Option) lagOn(days []series.Date) (lagged, error) {
	x := o.variable
	before, _ := slices.BinarySearch(x.Dates, days[0])
	// The calendar has a date for each value, but may lack the first few.
	calendar := slices.Concat(x.Dates[max(before-o.lag, 0):before], days)
	if before > 0 && int(days[0]-x.Dates[before-1]) > oldestCarried {
		calendar = days
	}
	n := len(days) + o.lag
	l, lacking := lagged{slices.Repeat([]float64{math.NaN()}, n), make([]bool, n)}, n-len(calendar)
	isDummy := !slices.ContainsFunc(x.Values, func(v float64) bool { return v != 0 && v != 1 })
	for i, d := range calendar {
		if !x.Span().Contains(d) {
			continue
		}
		at, exact := slices.BinarySearch(x.Dates, d)
		if !exact {
			at--
		}
		switch {
		case !exact && isDummy:
			return l, fmt.Errorf("the dummy %s has no value on %v: give it a 0 or a 1 on every trading day, as Fit.Dummy does", o.name, d)
		case int(d-x.Dates[at]) > oldestCarried:
			return l, fmt.Errorf("%s has no value from %v to %v: fill the gap, or carry values forward with its AsOf, each dated when it became known",
				o.name, x.Dates[at]+1, d)
		}
		l.values[lacking+i], l.carried[lacking+i] = x.Values[at], !exact
	}
	return l, nil
}

// known returns the run of positions that have a value.
func (l lagged) known() (from, to int) {
	for from < len(l.values) && math.IsNaN(l.values[from]) {
		from++
	}
	for to = from; to < len(l.values) && !math.IsNaN(l.values[to]); {
		to++
	}
	return from, to
}

// align cuts the data to the days that all the outside variables cover, and returns their values on those.
func align(data sample.Input, outside Options) (sample.Input, []model.Variable, error) {
	if len(outside) == 0 {
		return data, nil, nil
	}
	if len(data.Dates) == 0 {
		return data, nil, unavailablef("%s has no dates, so %s cannot be aligned with it: add a column of dates", data.Label, outside[0].name)
	}
	var variables []model.Variable
	described := data
	for _, o := range outside {
		if o.lag >= data.Len() {
			return data, nil, unavailablef("the lag of %s is %d days, and %s has %d", o.name, o.lag, data.Label, data.Len())
		}
		l, err := o.lagOn(data.Dates)
		if err != nil {
			return data, nil, err
		}
		from, to := l.known()
		if from >= data.Len() {
			return data, nil, unavailablef("%s runs from %v, and %s from %v: they share no day", o.name, o.variable.Span(), data.Label, data.Span())
		}
		if from > 0 || to < data.Len() {
			return align(o.cut(data, from, min(to, data.Len())), outside)
		}
		v := model.Variable{Name: o.name, In: o.place(), Values: l.values[:to]}
		if slices.ContainsFunc(variables, func(earlier model.Variable) bool { return earlier.Param() == v.Param() }) {
			return data, nil, fmt.Errorf("two outside variables are called %s: rename one with its Named", o.name)
		}
		variables, described = append(variables, v), o.describe(described, l)
	}
	return described, variables, nil
}

func (o Option) cut(data sample.Input, from, to int) sample.Input {
	lost := data.Len()
	data.Series = data.Slice(from, to)
	lost -= data.Len()
	return noted(data, "some returns are left out", "Returns left out because %s does not cover them at lag %d: %d.", o.name, o.lag, lost)
}

func (o Option) describe(data sample.Input, l lagged) sample.Input {
	if carried := slices.DeleteFunc(l.carried[:data.Len()], func(c bool) bool { return !c }); len(carried) > 0 {
		data = noted(data, "", "Days on which %s lacks its value at lag %d, and the one before stands in: %d.", o.name, o.lag, len(carried))
	}
	if o.variable.Synthetic {
		data.Simulated = true
		data = noted(data, o.name+" is simulated", "The outside variable %s is simulated.", o.name)
	}
	return data
}

// noted adds a sentence to the data's notes, once. Its few words, if any, make it a doubt.
func noted(data sample.Input, brief, format string, args ...any) sample.Input {
	text := fmt.Sprintf(format, args...)
	if slices.Contains(data.Notes, text) {
		return data
	}
	if data.Notes = append(slices.Clip(data.Notes), text); brief != "" {
		doubts := map[string]string{text: brief}
		maps.Copy(doubts, data.Doubts)
		data.Doubts = doubts
	}
	return data
}

// checkLagged refuses an outside variable that is not known the evening before its day.
func (o Options) checkLagged() error {
	for _, option := range o {
		if option.isOutside() && option.lag == 0 {
			return fmt.Errorf("a forecast with %v would use a value dated on the day that it forecasts: "+
				"use lag 1, and date a value that is known in advance on the trading day before", option)
		}
	}
	return nil
}

// checkKnownAhead refuses a forecast beyond the days for which the outside variables are known.
func (f *Fit) checkKnownAhead(days int) error {
	if err := f.options.checkLagged(); err != nil {
		return err
	}
	for _, v := range f.outside {
		if known := len(v.Values[f.Data.Len():]); known < days {
			return fmt.Errorf("%s is known for %d days after the last return, and the model does not forecast it: "+
				"a forecast can look as many days ahead as its lag, if its values run to the last return", v.Name, known)
		}
	}
	return nil
}
