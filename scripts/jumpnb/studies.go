package main

import (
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

// liFlags choose Li's likelihood and estimator. Left empty, the study chooses.
type liFlags struct{ jumps, estimator string }

func (f *liFlags) declare(c *cobra.Command) {
	c.Flags().StringVar(&f.jumps, "jumps", "", "for li, the most jumps in a day: `2 or all`")
	c.Flags().StringVar(&f.estimator, "estimator", "", "for li: `iterated or joint`")
}

func (f liFlags) study(s *jumpnb.Sample) (papers.Study, error) {
	li := jumpnb.Li(s)
	if f.jumps != "" {
		jumps, err := twostep.ParseCap(f.jumps)
		if err != nil {
			return nil, wrongCall{err}
		}
		li = li.WithJumps(jumps)
	}
	if f.estimator != "" {
		estimator, err := twostep.ParseEstimator(f.estimator)
		if err != nil {
			return nil, wrongCall{err}
		}
		li = li.WithEstimator(estimator)
	}
	return li, nil
}

func (f liFlags) needLi(names ...string) error {
	if f != (liFlags{}) && !slices.Contains(names, "li") {
		return wrongCallf("--jumps and --estimator apply to li alone")
	}
	return nil
}

// openStudies returns the named papers, or all with none named, on the chosen sample.
func openStudies(names []string, li liFlags) ([]study, error) {
	if len(names) == 0 {
		names = paperNames
	}
	var studies []study
	var chosen []string
	for _, name := range names {
		if name = strings.ToLower(name); slices.Contains(chosen, name) {
			continue
		}
		next, sample := study{name: name}, jumpnb.DefaultSample()
		switch name {
		case "maheu":
			next.Study = jumpnb.Maheu(sample)
		case "xiaozhou":
			next.Study = jumpnb.XiaoZhou(sample)
		case "xu":
			next.Study = jumpnb.Xu(sample)
		case "li":
			var err error
			if next.Study, err = li.study(sample); err != nil {
				return nil, err
			}
		default:
			return nil, wrongCallf("there is no paper %q: choose from %s", name, strings.Join(paperNames, ", "))
		}
		studies, chosen = append(studies, next), append(chosen, name)
	}
	return studies, li.needLi(chosen...)
}

// studyCommand completes a command whose arguments are papers.
func studyCommand(c *cobra.Command, work func(*cobra.Command, []study) error) *cobra.Command {
	var li liFlags
	li.declare(c)
	c.ValidArgs = paperNames
	c.RunE = func(c *cobra.Command, names []string) error {
		if err := anchorPaths(); err != nil {
			return err
		}
		studies, err := openStudies(names, li)
		if err != nil {
			return err
		}
		return work(c, studies)
	}
	return c
}
