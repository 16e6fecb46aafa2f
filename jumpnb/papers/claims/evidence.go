package claims

import (
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

type verdict int

// The verdicts, in the order of Summary's columns. itsSide and otherSide are
// no verdict: they only say on which side of zero an estimate lies.
const (
	holds verdict = iota
	inconclusive
	reversed
	itsSide
	otherSide
	noData
)

// The side of zero on which a claim puts its measure.
const positive, negative = 1.0, -1.0

// level is the most often that noise should get a verdict, on either side.
const level = 0.05

// evidence is one claim on one period.
type evidence struct {
	// estimate is the measure alone, and tested the same with its test.
	estimate, tested exhibit.Cell
	verdict          verdict
	// favours says that the estimate is on the claim's side.
	favours   bool
	simulated bool
	// data is the sentence that names the inputs, and remarks bear on this claim alone.
	data    string
	remarks []string
}

func (e evidence) label() string {
	label := [...]string{"holds", "inconclusive", "reversed", "no verdict", "no verdict", "no data"}[e.verdict]
	if e.simulated {
		label += " (simulated)"
	}
	return label
}

// decide gives the verdict of a test that has or has not rejected.
func (e evidence) decide(rejected bool) evidence {
	switch e.verdict = inconclusive; {
	case rejected && e.favours:
		e.verdict = holds
	case rejected:
		e.verdict = reversed
	}
	return e
}

// withheld takes the test and the verdict away, and says why.
func (e evidence) withheld(reason string) evidence {
	if e.tested, e.verdict = e.estimate, otherSide; e.favours {
		e.verdict = itsSide
	}
	e.remarks = append(slices.Clip(e.remarks), reason)
	return e
}

func onSide(value, side float64) bool { return side > 0 && value > 0 || side < 0 && value < 0 }

// byT grades a value by its t-statistic.
func byT(value, t, side float64) evidence {
	const critical = 1.96
	estimate := exhibit.Significant(value, 3)
	e := evidence{estimate: estimate, tested: estimate.WithT(t), favours: onSide(value, side)}
	return e.decide(math.Abs(t) > critical)
}

// byP grades a value by its p-value.
func byP(estimate exhibit.Cell, p, side float64) evidence {
	e := evidence{estimate: estimate, tested: estimate.WithLogP(math.Log(p)), favours: onSide(estimate.Value, side)}
	return e.decide(p <= level)
}

// from takes the provenance of the exhibit that the evidence was read from.
func (e evidence) from(c exhibit.Caption) evidence {
	e.simulated = c.Simulated
	if i := slices.IndexFunc(c.Notes, func(note string) bool { return strings.HasPrefix(note, "Data: ") }); i >= 0 {
		e.data = c.Notes[i]
	}
	return e
}

// of takes the provenance of an input.
func (e evidence) of(in sample.Input) evidence {
	var c exhibit.Caption
	sample.Describe(&c, in)
	return e.from(c)
}

// on takes the provenance and the doubts of fits. One that did not converge supports no verdict.
func (e evidence) on(fits ...*fitted.Fit) evidence {
	for _, f := range fits {
		if !f.Converged {
			e = e.withheld("The fit of " + f.Model + " did not converge, so it supports no verdict.")
		}
		column, _ := f.Column() // a fit without one has no doubts to pass on
		for _, doubt := range column.Doubts {
			if doubt.Brief != "" && f.Converged {
				e.remarks = append(slices.Clip(e.remarks), f.Model+": "+doubt.Text)
			}
		}
	}
	return e.of(fits[0].Data)
}
