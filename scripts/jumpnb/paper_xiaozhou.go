package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xiaozhou"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

var xiaoZhouPaper = paper{
	name: "xiaozhou", from: "1963-01-03", to: "2015",
	models: "xiaozhou/market\n  xiaozhou/TICKER",
	checkModel: func(name string) error {
		if name == "" {
			return errors.New("name a model, as in xiaozhou/market or xiaozhou/TICKER")
		}
		return nil
	},
	accepts: func(o fitted.Option) bool {
		widest := stockjump.Stock{Likelihood: stockjump.Conditional, EstimateCorrelation: true}
		return len(fitted.Options{o}.ForParams(widest.JointParams())) > 0
	},
	declare: func(fits, exhibits *pflag.FlagSet) opener {
		f := xiaoZhouFlags{fits: fits, exhibits: exhibits}
		fits.BoolVar(&f.twoStep, "two-step", false, "fit the market once, and each stock given the market")
		fits.StringVar(&f.likelihood, "likelihood", "marginal", "a stock's `DENSITY`: marginal, as in the paper, or conditional on the market's return")
		fits.Float64Var(&f.correlation, "correlation", 0, "hold the jump-size correlation at `PHI` (default: 0 if marginal, estimated if conditional)")
		exhibits.StringVar(&f.stock, "stock", "", "the `TICKER` of Figures 4 to 6")
		exhibits.IntVar(&f.groups, "groups", 0, "sort into `N` portfolios (default 5)")
		exhibits.StringSliceVar(&f.checks, "checks", nil, "`LIST` of exhibits beside the paper's: out-of-sample, placebo, likelihoods, or none (default: all, or the first for over 100 stocks)")
		exhibits.IntVar(&f.placebos, "placebos", 0, "simulate `N` placebo panels (default 39)")
		return f.open
	},
}

type xiaoZhouFlags struct {
	fits, exhibits    *pflag.FlagSet
	twoStep           bool
	likelihood, stock string
	correlation       float64
	groups, placebos  int
	checks            []string
}

func (f *xiaoZhouFlags) open(r request) (papers.Study, error) {
	likelihood, err := stockjump.ParseLikelihood(f.likelihood)
	if err != nil {
		return nil, err
	}
	study := jumpnb.XiaoZhou(r.sample).WithStock(f.stock).WithLikelihood(likelihood).With(r.options...)
	if f.twoStep {
		study = study.WithTwoStep()
	}
	if !(math.Abs(f.correlation) <= 1) {
		return nil, errors.New("--correlation must be from -1 to 1")
	} else if f.fits.Changed("correlation") {
		study = study.WithCorrelation(f.correlation)
	}
	if f.groups < 0 || f.groups == 1 {
		return nil, errors.New("--groups must be 2 or more")
	} else if f.groups > 0 {
		study = study.WithGroups(f.groups)
	}
	if f.exhibits.Changed("placebos") {
		if f.placebos < 1 {
			return nil, errors.New("--placebos must be 1 or more: to do without them, leave placebo out of --checks")
		}
		study = study.WithPlacebos(f.placebos)
	}
	if !f.exhibits.Changed("checks") {
		return study, nil
	}
	checks, err := parseChecks(f.checks)
	return study.WithChecks(checks...), err
}

func parseChecks(names []string) (checks []xiaozhou.Check, err error) {
	known := []xiaozhou.Check{xiaozhou.CheckOutOfSample, xiaozhou.CheckPlacebo, xiaozhou.CheckLikelihoods}
	if len(names) == 0 {
		names = []string{""}
	}
	for _, name := range names {
		switch check := xiaozhou.Check(strings.ToLower(strings.TrimSpace(name))); {
		case check == "all":
			checks = known
		case slices.Contains(known, check):
			checks = append(checks, check)
		case check != "none":
			return nil, fmt.Errorf("--checks has no %q: choose from out-of-sample, placebo and likelihoods, or give all or none", name)
		}
	}
	return checks, nil
}
