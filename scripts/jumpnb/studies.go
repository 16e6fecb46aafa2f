package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

// study is a paper on the chosen sample.
type study struct {
	name string
	papers.Study
}

// paperFlags are the options of single papers. Left unset, the study chooses.
type paperFlags struct {
	openers map[string]opener
	owned   []ownedFlag
	optionFlags
	// ownDates cuts each paper's sample to the paper's dates.
	ownDates bool
}

type ownedFlag struct {
	paper string
	*pflag.Flag
}

// declarePapers adds every paper's flags to a set: those that change a fit to
// fits, and the rest to exhibits. A nil set leaves its flags at their defaults.
func declarePapers(fits, exhibits *pflag.FlagSet) *paperFlags {
	f := &paperFlags{openers: map[string]opener{}}
	f.declare(fits)
	for _, p := range allPapers {
		var own [2]pflag.FlagSet
		f.openers[p.name] = p.declare(&own[0], &own[1])
		for i, set := range []*pflag.FlagSet{fits, exhibits} {
			own[i].VisitAll(func(flag *pflag.Flag) {
				if flag.Usage = p.name + ": " + flag.Usage; set != nil {
					set.AddFlag(flag)
					f.owned = append(f.owned, ownedFlag{p.name, flag})
				}
			})
		}
	}
	return f
}

// check refuses an option whose paper is not among the chosen, since it would do nothing.
func (f *paperFlags) check(chosen ...string) error {
	for _, flag := range f.owned {
		if flag.Changed && !slices.Contains(chosen, flag.paper) {
			return wrongCallf("--%s applies to %s alone", flag.Name, flag.paper)
		}
	}
	return nil
}

// open returns the named papers, or all with none named, on the sample. Each
// takes the options that have meaning for it, and one that none takes is refused.
func (f *paperFlags) open(names []string, s *jumpnb.Sample) ([]study, error) {
	if len(names) == 0 {
		names = paperNames()
	}
	options, err := f.options(s)
	if err != nil {
		return nil, err
	}
	var studies []study
	var chosen []string
	var taken []int
	for _, name := range names {
		p, err := paperNamed(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(chosen, p.name) {
			continue
		}
		accepted, positions := acceptedBy(p, options)
		opened, err := f.openWith(p, s, accepted)
		if err != nil {
			return nil, err
		}
		studies, chosen, taken = append(studies, study{p.name, opened}), append(chosen, p.name), append(taken, positions...)
	}
	for i, option := range options {
		if !slices.Contains(taken, i) {
			return nil, wrongCallf("%q has no meaning for any model of %s; `jumpnb fit MODEL` lists a model's parameters", option, strings.Join(chosen, ", "))
		}
	}
	return studies, f.check(chosen...)
}

func (f *paperFlags) openWith(p paper, s *jumpnb.Sample, options fitted.Options) (papers.Study, error) {
	if f.ownDates {
		s = s.Between(p.from, p.to)
	}
	opened, err := f.openers[p.name](request{sample: s, options: options})
	if err != nil {
		return nil, wrongCall{err}
	}
	return opened, nil
}

// studyCommand completes a command whose arguments are papers.
func studyCommand(c *cobra.Command, work func(*cobra.Command, []study) error) *cobra.Command {
	f := declarePapers(c.Flags(), c.Flags())
	c.Flags().BoolVar(&f.ownDates, "paper-dates", false, "run each paper on its own dates")
	c.ValidArgs = paperNames()
	c.RunE = func(c *cobra.Command, names []string) error {
		if err := anchorPaths(); err != nil {
			return err
		}
		studies, err := f.open(names, jumpnb.DefaultSample())
		if err != nil {
			return err
		}
		return work(c, studies)
	}
	return c
}
