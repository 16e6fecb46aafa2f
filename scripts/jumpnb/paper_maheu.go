package main

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

var maheuPaper = paper{
	name: "maheu", from: "1926", to: "2007",
	models: "maheu/NAME       " + strings.Join(garchjump.Names(), ", "),
	checkModel: func(name string) error {
		_, err := garchjump.Named(name)
		return err
	},
	accepts: func(o fitted.Option) bool {
		return slices.ContainsFunc(garchjump.Names(), func(name string) bool {
			m, _ := garchjump.Named(name)
			return len(fitted.Options{o}.For(m)) > 0
		})
	},
	declare: func(_, _ *pflag.FlagSet) opener {
		return func(r request) (papers.Study, error) { return jumpnb.Maheu(r.sample).With(r.options...), nil }
	},
}
