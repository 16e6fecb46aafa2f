// Package claims takes the four papers' main claims past their end dates. Each
// claim is tested on the part of a sample that the paper covers, and again on
// the part after it, and graded by one rule whichever way it comes out.
package claims

import (
	"errors"
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Study is the papers' claims put to one sample.
type Study struct {
	sample *sample.Sample
	draws  int
}

// New returns the study of a sample. It does no work.
func New(s *sample.Sample) *Study { return &Study{sample: s, draws: fewestDraws} }

// fewestDraws is the smallest bootstrap that can reject at 5%.
const fewestDraws = 19

// WithDraws sets the size of the bootstrap tests. The default is 19, the least that can reject at 5%.
func (s Study) WithDraws(draws int) *Study {
	s.draws = draws
	return &s
}

// paper is a list of claims, and the years on which they were made.
type paper struct {
	authors  string
	from, to int
	note     string
	claims   []claim
}

type claim struct {
	text, measure string
	test          func(*Study) (evidence, error)
}

// Maheu tests the claims of Maheu, McCurdy and Zhao, whose returns end in 2007.
func (s *Study) Maheu() *exhibit.Table { return s.table(maheuPaper) }

// XiaoZhou tests the claims of Xiao and Zhou, whose returns end in 2015.
func (s *Study) XiaoZhou() *exhibit.Table { return s.table(xiaoZhouPaper) }

// Li tests the claims of Li, whose returns end in 2014.
func (s *Study) Li() *exhibit.Table { return s.table(liPaper) }

// Xu tests the claims of Xu, whose options end in 2011.
func (s *Study) Xu() *exhibit.Table { return s.table(xuPaper) }

const rule = "A claim holds, or is reversed, if a one-sided test at 5% says so, and is otherwise inconclusive, which in a short sample is no evidence against it. " +
	"A value with no test is on the claim's side or the other. No p-value allows for the number of claims."

// periods returns the study on the paper's years, and on those after.
func (s *Study) periods(p paper) [2]*Study {
	return [2]*Study{{s.sample.Between(fmt.Sprint(p.from), fmt.Sprint(p.to)), s.draws}, {s.sample.Between(fmt.Sprint(p.to+1), ""), s.draws}}
}

// try gives a claim that the sample cannot test the verdict "no data".
func (s *Study) try(c claim) (evidence, error) {
	if s.draws < fewestDraws {
		return evidence{}, fmt.Errorf("%d draws can never reject at 5%%: give WithDraws %d or more", s.draws, fewestDraws)
	}
	e, err := c.test(s)
	if lack, ok := errors.AsType[exhibit.Unavailable](err); ok {
		return evidence{verdict: noData, doubt: exhibit.Literal(lack.Error())}, nil
	}
	return e, err
}

func (s *Study) table(p paper) *exhibit.Table {
	return exhibit.NewTable("Does it still hold? "+p.authors, func(t *exhibit.Table) error {
		if _, err := study.Dated(s.sample.Market()); err != nil {
			return err
		}
		periods, names := s.periods(p), [2]string{fmt.Sprint("To ", p.to), fmt.Sprint("Since ", p.to+1)}
		t.Columns = []string{"Claim", "Measure", names[0], "Verdict then", names[1], "Verdict since"}
		var found [2][]evidence
		for _, c := range p.claims {
			cells := []exhibit.Cell{exhibit.Text(c.measure)}
			for i, period := range periods {
				e, err := period.try(c)
				if err != nil {
					return fmt.Errorf("%s: %w", names[i], err)
				}
				t.Simulated = t.Simulated || e.simulated
				cells = append(cells, e.cell, exhibit.Text(e.label()))
				found[i] = append(found[i], e)
			}
			t.Add(c.text, cells...)
		}
		t.Notes = []string{fmt.Sprintf("The paper covers %d to %d, and the first period is what the sample has of those years.", p.from, p.to),
			p.note, rule, periodNote(names[0], found[0]), periodNote(names[1], found[1])}
		return nil
	})
}

// Summary counts each paper's verdicts on the years after it.
func (s *Study) Summary() *exhibit.Table {
	return exhibit.NewTable("The claims after the papers' end dates", func(t *exhibit.Table) error {
		if _, err := study.Dated(s.sample.Market()); err != nil {
			return err
		}
		t.Columns = []string{"Paper", "Since", "Holds", "Inconclusive", "Reversed", "Its side", "Other side", "No data", "Simulated"}
		for _, p := range []paper{maheuPaper, xiaoZhouPaper, liPaper, xuPaper} {
			var counts [noData + 2]int
			for _, c := range p.claims {
				e, err := s.periods(p)[1].try(c)
				if err != nil {
					return err
				}
				if e.simulated {
					e.verdict = noData + 1
				}
				counts[e.verdict]++
			}
			t.Add(p.authors, append([]exhibit.Cell{exhibit.Text(fmt.Sprint(p.to + 1))}, lists.Map(counts[:], exhibit.Count)...)...)
		}
		t.Notes = []string{"Numbers of claims. Those tested on simulated data say nothing about markets, and are counted apart.", rule}
		return nil
	})
}
