package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

var paperNames = []string{"maheu", "xiaozhou", "xu", "li"}

// study is a paper on the chosen sample.
type study struct {
	name string
	papers.Study
}

// paperFlags are the options of single papers. Left unset, the study chooses.
type paperFlags struct {
	jumps, estimator, stock string
	twoStep                 bool
	groups                  int
	jumpIndex               []float64
}

func (f *paperFlags) declareModels(c *cobra.Command) {
	c.Flags().StringVar(&f.jumps, "jumps", "", "li: the most jumps in a day, `2|all`")
	c.Flags().StringVar(&f.estimator, "estimator", "", "li: the estimator, `iterated|joint`")
	c.Flags().BoolVar(&f.twoStep, "two-step", false, "xiaozhou: fit the market once, and each stock given the market")
}

func (f *paperFlags) declareExhibits(c *cobra.Command) {
	c.Flags().StringVar(&f.stock, "stock", "", "xiaozhou: the `TICKER` of Figures 4 to 6")
	c.Flags().IntVar(&f.groups, "groups", 0, "xiaozhou: sort into `N` portfolios (default 5)")
	c.Flags().Float64SliceVar(&f.jumpIndex, "jump-index", nil, "xu: fix the expected jump indices a year at `UP,DOWN`")
	c.Flags().Lookup("jump-index").DefValue = ""
}

// check refuses an option whose paper is not among the chosen, since it would do nothing.
func (f paperFlags) check(chosen ...string) error {
	switch {
	case f.jumps+f.estimator != "" && !slices.Contains(chosen, "li"):
		return wrongCallf("--jumps and --estimator apply to li alone")
	case (f.twoStep || f.stock != "" || f.groups != 0) && !slices.Contains(chosen, "xiaozhou"):
		return wrongCallf("--two-step, --stock and --groups apply to xiaozhou alone")
	case f.jumpIndex != nil && !slices.Contains(chosen, "xu"):
		return wrongCallf("--jump-index applies to xu alone")
	}
	return nil
}

func (f paperFlags) li(s *jumpnb.Sample) (papers.Study, error) {
	li := jumpnb.Li(s)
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

func (f paperFlags) xiaoZhou(s *jumpnb.Sample) (papers.Study, error) {
	study := jumpnb.XiaoZhou(s).WithStock(f.stock)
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

func (f paperFlags) xu(s *jumpnb.Sample) (papers.Study, error) {
	if f.jumpIndex == nil {
		return jumpnb.Xu(s), nil
	}
	if len(f.jumpIndex) != 2 || !(slices.Min(f.jumpIndex) > 0) || math.IsInf(slices.Max(f.jumpIndex), 0) {
		return nil, errors.New("--jump-index takes two positive numbers, such as 0.012,0.015")
	}
	return jumpnb.Xu(s).WithJumpIndex(f.jumpIndex[0], f.jumpIndex[1]), nil
}

func (f paperFlags) open(paper string, s *jumpnb.Sample) (papers.Study, error) {
	switch paper {
	case "maheu":
		return jumpnb.Maheu(s), nil
	case "xiaozhou":
		return f.xiaoZhou(s)
	case "xu":
		return f.xu(s)
	case "li":
		return f.li(s)
	}
	return nil, fmt.Errorf("there is no paper %q: choose from %s", paper, strings.Join(paperNames, ", "))
}

// openStudies returns the named papers, or all with none named, on the chosen sample.
func openStudies(names []string, f paperFlags) ([]study, error) {
	if len(names) == 0 {
		names = paperNames
	}
	var studies []study
	var chosen []string
	for _, name := range names {
		if name = strings.ToLower(name); slices.Contains(chosen, name) {
			continue
		}
		opened, err := f.open(name, jumpnb.DefaultSample())
		if err != nil {
			return nil, wrongCall{err}
		}
		studies, chosen = append(studies, study{name, opened}), append(chosen, name)
	}
	return studies, f.check(chosen...)
}

// studyCommand completes a command whose arguments are papers.
func studyCommand(c *cobra.Command, work func(*cobra.Command, []study) error) *cobra.Command {
	var f paperFlags
	f.declareModels(c)
	f.declareExhibits(c)
	c.ValidArgs = paperNames
	c.RunE = func(c *cobra.Command, names []string) error {
		if err := anchorPaths(); err != nil {
			return err
		}
		studies, err := openStudies(names, f)
		if err != nil {
			return err
		}
		return work(c, studies)
	}
	return c
}
