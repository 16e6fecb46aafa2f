package main

import (
	"errors"
	"math"
	"slices"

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
		return f.open
	},
}

type xuFlags struct{ jumpIndex []float64 }

func (f *xuFlags) open(r request) (papers.Study, error) {
	if f.jumpIndex == nil {
		return jumpnb.Xu(r.sample), nil
	}
	if len(f.jumpIndex) != 2 || !(slices.Min(f.jumpIndex) > 0) || math.IsInf(slices.Max(f.jumpIndex), 0) {
		return nil, errors.New("--jump-index takes two positive numbers, such as 0.012,0.015")
	}
	return jumpnb.Xu(r.sample).WithJumpIndex(f.jumpIndex[0], f.jumpIndex[1]), nil
}
