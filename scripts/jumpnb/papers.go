package main

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

// allPapers is the one list that the commands serve.
var allPapers = []paper{maheuPaper, xiaoZhouPaper, xuPaper, liPaper}

// paper is what the command knows of a paper.
type paper struct {
	name string
	// from and to are the paper's own dates.
	from, to string
	// models is the paper's part of the help of fit, and checkModel refuses a
	// name that is not among them. A paper without a likelihood has neither.
	models     string
	checkModel func(name string) error
	// accepts reports whether an option has meaning for one of the paper's models. Nil accepts none.
	accepts func(fitted.Option) bool
	// declare adds the paper's own flags: those that change a fit, and those that change only exhibits.
	declare func(fits, exhibits *pflag.FlagSet) opener
}

// opener makes a study once the flags are parsed.
type opener func(request) (papers.Study, error)

// request is what every paper is opened with.
type request struct {
	sample *jumpnb.Sample
	// options are those of the command line that the paper accepts.
	options fitted.Options
}

// withoutFlags is the declare of a paper that has no flags of its own.
func withoutFlags[S papers.Study](open func(*jumpnb.Sample) S) func(_, _ *pflag.FlagSet) opener {
	return func(_, _ *pflag.FlagSet) opener {
		return func(r request) (papers.Study, error) { return open(r.sample), nil }
	}
}

func paperNames() (names []string) {
	for _, p := range allPapers {
		names = append(names, p.name)
	}
	return names
}

func paperNamed(name string) (paper, error) {
	for _, p := range allPapers {
		if strings.EqualFold(p.name, name) {
			return p, nil
		}
	}
	return paper{}, wrongCallf("there is no paper %q: choose from %s", name, strings.Join(paperNames(), ", "))
}
