package main

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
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
	declare: func(fits, exhibits *pflag.FlagSet) opener {
		var f xiaoZhouFlags
		fits.BoolVar(&f.twoStep, "two-step", false, "fit the market once, and each stock given the market")
		exhibits.StringVar(&f.stock, "stock", "", "the `TICKER` of Figures 4 to 6")
		exhibits.IntVar(&f.groups, "groups", 0, "sort into `N` portfolios (default 5)")
		return f.open
	},
}

type xiaoZhouFlags struct {
	twoStep bool
	stock   string
	groups  int
}

func (f *xiaoZhouFlags) open(r request) (papers.Study, error) {
	study := jumpnb.XiaoZhou(r.sample).WithStock(f.stock)
	if f.twoStep {
		study = study.WithTwoStep()
	}
	if f.groups < 0 || f.groups == 1 {
		return nil, errors.New("--groups must be 2 or more")
	} else if f.groups > 0 {
		study = study.WithGroups(f.groups)
	}
	return study, nil
}
