package main

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

var xuPaper = paper{
	name: "xu", from: "1996", to: "2011",
	declare: func(_, exhibits *pflag.FlagSet) opener {
		var f xuFlags
		exhibits.Float64SliceVar(&f.jumpIndex, "jump-index", nil, "fix the expected jump indices a year at `UP,DOWN`")
		exhibits.Lookup("jump-index").DefValue = ""
		exhibits.BoolVar(&f.detected, "detected-jumps", false, "take the jump index over detected jumps alone")
		exhibits.BoolVar(&f.logLinear, "log-linear-index", false, "forecast the detected jumps by a log-linear model, which needs no floor")
		exhibits.BoolVar(&f.fittedCalls, "fitted-calls", false, "take the diffusive value out of the calls, and fix each month's thresholds")
		exhibits.StringVar(&f.rate, "rate", "", "discount options at `RATE` a year, in decimals, in place of macro/DTB3")
		return f.open
	},
}

type xuFlags struct {
	jumpIndex                        []float64
	rate                             string
	detected, logLinear, fittedCalls bool
}

func (f *xuFlags) open(r request) (papers.Study, error) {
	xu := jumpnb.Xu(r.sample)
	if f.jumpIndex != nil {
		if len(f.jumpIndex) != 2 || !(slices.Min(f.jumpIndex) > 0) || math.IsInf(slices.Max(f.jumpIndex), 0) {
			return nil, errors.New("--jump-index takes two positive numbers, such as 0.012,0.015")
		} else if f.detected || f.logLinear {
			return nil, errors.New("--jump-index fixes what --detected-jumps and --log-linear-index forecast: give it without them")
		}
		xu = xu.WithJumpIndex(f.jumpIndex[0], f.jumpIndex[1])
	}
	if f.rate != "" {
		rate, err := strconv.ParseFloat(f.rate, 64)
		if err != nil || !(math.Abs(rate) <= 1) {
			return nil, errors.New("--rate takes a rate a year in decimals, such as 0.024")
		}
		xu = xu.WithRate(rate)
	}
	if f.detected {
		xu = xu.WithDetectedJumps()
	}
	if f.logLinear {
		xu = xu.WithLogLinearIndex()
	}
	if f.fittedCalls {
		xu = xu.WithFittedCalls()
	}
	return xu, nil
}
