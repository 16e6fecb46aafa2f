package main

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// optionFlags are the flags that change how every paper's models are fitted.
type optionFlags struct {
	set                             pflag.FlagSet
	fix, bound, inMean, inIntensity []string
	maxIntensity                    float64
	starts                          int
}

func (f *optionFlags) declare(flags *pflag.FlagSet) {
	f.set.StringArrayVar(&f.fix, "fix", nil, "hold a parameter at a value, as `NAME=VALUE` (repeatable)")
	f.set.StringArrayVar(&f.bound, "bound", nil, "keep a parameter in a range, as `NAME=LOW,HIGH`; an end may be empty (repeatable)")
	f.set.Float64Var(&f.maxIntensity, "max-intensity", 0, "cap the long-run jump intensity at `X` jumps a day")
	f.set.IntVar(&f.starts, "starts", 0, "search from at least `N` starting points")
	f.set.StringArrayVar(&f.inMean, "in-mean", nil, "add `SERIES[:LAG]` to the mean: vix, macro/ID or a file, by default at lag 1 (repeatable)")
	f.set.StringArrayVar(&f.inIntensity, "in-intensity", nil, "add `SERIES[:LAG]` to the jump intensity, as --in-mean does")
	if flags != nil {
		flags.AddFlagSet(&f.set)
	}
}

// options reads the flags. The sample holds the outside variables that are not files.
func (f *optionFlags) options(s *jumpnb.Sample) (options fitted.Options, err error) {
	add := func(texts []string, parse func(string) (fitted.Option, error)) {
		for _, text := range texts {
			option, failure := parse(text)
			options, err = append(options, option), cmp.Or(err, failure)
		}
	}
	add(f.inMean, func(text string) (fitted.Option, error) { return parseOutside(s, text, fitted.InMean) })
	add(f.inIntensity, func(text string) (fitted.Option, error) { return parseOutside(s, text, fitted.InIntensity) })
	add(f.bound, parseBound)
	add(f.fix, parseFix)
	if f.set.Changed("max-intensity") {
		options = append(options, fitted.MaxIntensity(f.maxIntensity))
	}
	if f.set.Changed("starts") {
		options = append(options, fitted.Starts(f.starts))
	}
	if err != nil {
		return nil, err
	}
	restricted := map[string]bool{}
	for i, option := range options {
		if err := option.Err(); err != nil {
			return nil, wrongCall{err}
		}
		if name := option.Parameter(); i >= len(f.inMean)+len(f.inIntensity) && name != "" {
			if restricted[name] {
				return nil, wrongCallf("%s is fixed or bounded twice: give it one --fix or one --bound", name)
			}
			restricted[name] = true
		}
	}
	return options, nil
}

func parseFix(text string) (fitted.Option, error) {
	name, value, _ := strings.Cut(text, "=")
	v, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if name = strings.TrimSpace(name); name == "" || err != nil {
		return fitted.Option{}, wrongCallf("--fix takes NAME=VALUE, such as psi_s=0, and not %q", text)
	}
	return fitted.Fix(name, v), nil
}

func parseBound(text string) (fitted.Option, error) {
	name, ends, _ := strings.Cut(text, "=")
	low, high, both := strings.Cut(ends, ",")
	lower, lowErr := strconv.ParseFloat(cmp.Or(strings.TrimSpace(low), "-Inf"), 64)
	upper, highErr := strconv.ParseFloat(cmp.Or(strings.TrimSpace(high), "Inf"), 64)
	if name = strings.TrimSpace(name); name == "" || !both || lowErr != nil || highErr != nil || math.IsInf(lower, 0) && math.IsInf(upper, 0) {
		return fitted.Option{}, wrongCallf("--bound takes NAME=LOW,HIGH, such as theta=-2,-0.5 or theta=,-0.5, and not %q", text)
	}
	return fitted.Bound(name, lower, upper), nil
}

func parseOutside(s *jumpnb.Sample, text string, place func(series.Dated, int) fitted.Option) (fitted.Option, error) {
	lag := 1
	if at := strings.LastIndex(text, ":"); at >= 0 {
		if n, err := strconv.Atoi(text[at+1:]); err == nil {
			text, lag = text[:at], n
		}
	}
	x, err := outsideSeries(s, text)
	return place(x, lag), err
}

// outsideSeries reads one of the sample's inputs, or else a file of dates and values.
func outsideSeries(s *jumpnb.Sample, name string) (series.Dated, error) {
	if strings.EqualFold(name, "vix") {
		return s.VIX()
	}
	if id, ok := strings.CutPrefix(name, "macro/"); ok && filepath.Ext(id) == "" {
		return s.Macro(id)
	}
	options, err := s.ReadOptions("vix")
	if err != nil {
		return series.Series{}, err
	}
	x, _, err := read.Levels(name, read.Options{DateOrder: options.DateOrder, Decimal: options.Decimal, Encoding: options.Encoding})
	return x.Named(read.Stem(name)), err
}

// acceptedBy keeps the options that have meaning for a paper. A restriction of
// an outside variable's coefficient goes where that variable goes.
func acceptedBy(p paper, options fitted.Options) (accepted fitted.Options, positions []int) {
	for i, option := range options {
		follows := option.Parameter() != "" && slices.ContainsFunc(accepted, func(o fitted.Option) bool { return o.Parameter() == option.Parameter() })
		if p.accepts != nil && (follows || p.accepts(option)) {
			accepted, positions = append(accepted, option), append(positions, i)
		}
	}
	return accepted, positions
}
