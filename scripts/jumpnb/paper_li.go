package main

import (
	"slices"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

var liPaper = paper{
	name: "li", from: "1950", to: "2014",
	models: "li/I-S           I is C, A or R, and S is NM, DE or EG",
	checkModel: func(name string) error {
		_, err := twostep.Parse(name)
		return err
	},
	accepts: func(o fitted.Option) bool {
		return slices.ContainsFunc([]string{"C-NM", "A-DE", "R-EG", "R-GG"}, func(name string) bool {
			m, _ := twostep.Parse(name)
			return len(fitted.Options{o}.For(m)) > 0
		})
	},
	declare: func(fits, _ *pflag.FlagSet) opener {
		var f liFlags
		fits.StringVar(&f.jumps, "jumps", "", "the most jumps in a day, `2|all`")
		fits.StringVar(&f.estimator, "estimator", "", "the estimator, `iterated|joint`")
		return f.open
	},
}

type liFlags struct{ jumps, estimator string }

func (f *liFlags) open(r request) (papers.Study, error) {
	li := jumpnb.Li(r.sample).With(r.options...)
	if f.jumps != "" {
		jumps, err := twostep.ParseCap(f.jumps)
		if err != nil {
			return nil, err
		}
		li = li.WithJumps(jumps)
	}
	if f.estimator != "" {
		estimator, err := twostep.ParseEstimator(f.estimator)
		if err != nil {
			return nil, err
		}
		li = li.WithEstimator(estimator)
	}
	return li, nil
}
