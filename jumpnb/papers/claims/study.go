// Package claims takes the four papers' main claims past their end dates. Each
// claim is tested on the part of a sample that the paper covers, and again on
// the part after it, and graded by one rule whichever way it comes out. A claim
// is graded only on a test whose size has been measured under its own null.
package claims

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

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
	method   string
	claims   []claim
	// warn, unless nil, adds any doubt about the sample as a whole.
	warn func(*exhibit.Caption, *sample.Sample) error
}

var allPapers = []paper{maheuPaper, xiaoZhouPaper, liPaper, xuPaper}

type claim struct {
	text, measure string
	test          test
	// noVerdict, if set, says why the test cannot be trusted. Then the estimate stands alone.
	noVerdict string
}

type test func(period) (evidence, error)

// period is some years of the whole sample.
type period struct {
	name          string
	sample, whole *sample.Sample
	draws         int
}

// Maheu tests the claims of Maheu, McCurdy and Zhao, whose returns end in 2007.
func (s *Study) Maheu() *exhibit.Table { return s.table(maheuPaper) }

// XiaoZhou tests the claims of Xiao and Zhou, whose returns end in 2015.
func (s *Study) XiaoZhou() *exhibit.Table { return s.table(xiaoZhouPaper) }

// Li tests the claims of Li, whose returns end in 2014.
func (s *Study) Li() *exhibit.Table { return s.table(liPaper) }

// Xu tests the claims of Xu, whose options end in 2011.
func (s *Study) Xu() *exhibit.Table { return s.table(xuPaper) }

const rule = "A claim holds, or is reversed, if a test at 5% says so. Inconclusive is no evidence against it. A claim without a sound test gets no verdict."

const manyClaims = "No p-value allows for the number of claims. The tests of a sign are two-sided."

// periods returns the paper's years, and those after.
func (s *Study) periods(p paper) [2]period {
	last, next := fmt.Sprint(p.to), fmt.Sprint(p.to+1)
	return [2]period{
		{"To " + last, s.sample.Between(fmt.Sprint(p.from), last), s.sample, s.draws},
		{"Since " + next, s.sample.Between(next, ""), s.sample, s.draws},
	}
}

// try gives a claim that the period cannot test the verdict "no data".
func (p period) try(c claim) (evidence, error) {
	e, err := c.test(p)
	if lack, ok := errors.AsType[exhibit.Unavailable](err); ok {
		// The table is for readers, so it leaves out the cure, which follows a semicolon and may name the author's files.
		reason, _, _ := strings.Cut(lack.Error(), "; ")
		return evidence{verdict: noData, remarks: []string{exhibit.Literal("No data: " + reason + ".")}}, nil
	} else if err != nil {
		return e, fmt.Errorf("%s: %w", p.name, err)
	}
	if c.noVerdict != "" {
		e = e.withheld(c.noVerdict)
	}
	return e, nil
}

func (s *Study) check() error {
	if s.draws < fewestDraws {
		return fmt.Errorf("%d draws can never reject at 5%%: give WithDraws %d or more", s.draws, fewestDraws)
	}
	_, err := study.Dated(s.sample.Market())
	return err
}

func (s *Study) table(p paper) *exhibit.Table {
	return exhibit.NewTable("Does it still hold? "+p.authors, func(t *exhibit.Table) error {
		if err := s.check(); err != nil {
			return err
		}
		periods := s.periods(p)
		t.Columns = []string{"Claim", "Measure", periods[0].name, "Verdict then", periods[1].name, "Verdict since"}
		t.Note("The paper covers %d to %d, and the first period is what the sample has of those years. %s", p.from, p.to, rule)
		t.Detail("", "%s %s", p.method, manyClaims)
		for _, c := range p.claims {
			cells := []exhibit.Cell{exhibit.Text(c.measure)}
			for _, period := range periods {
				e, err := period.try(c)
				if err != nil {
					return err
				}
				cells = append(cells, e.tested, e.note(&t.Caption, period.name))
			}
			t.Add(c.text, cells...)
		}
		return s.warn(&t.Caption, p)
	})
}

// note adds the evidence's data and remarks to a caption, and returns its verdict with their marks.
func (e evidence) note(c *exhibit.Caption, period string) exhibit.Cell {
	if c.Simulated = c.Simulated || e.simulated; e.data != "" {
		c.Detail(period, "%s", e.data)
	}
	verdict := exhibit.Text(e.label())
	for _, remark := range e.remarks {
		verdict = verdict.Marked(c.Detail(period, "%s", remark))
	}
	return verdict
}

func (s *Study) warn(c *exhibit.Caption, p paper) error {
	if p.warn == nil {
		return nil
	}
	return p.warn(c, s.sample)
}

// tally counts claims by verdict. Those on simulated data count apart.
type tally struct {
	verdicts  [noData + 1]int
	simulated int
}

func (p period) tally(claims []claim) (t tally, err error) {
	for _, c := range claims {
		e, err := p.try(c)
		if err != nil {
			return t, err
		} else if e.simulated {
			t.simulated++
		} else {
			t.verdicts[e.verdict]++
		}
	}
	return t, nil
}

// Summary counts each paper's verdicts on the years after it.
func (s *Study) Summary() *exhibit.Table { return s.summary(allPapers) }

func (s *Study) summary(papers []paper) *exhibit.Table {
	return exhibit.NewTable("The claims after the papers' end dates", func(t *exhibit.Table) error {
		if err := s.check(); err != nil {
			return err
		}
		t.Columns = []string{"Paper", "Since", "Holds", "Inconclusive", "Reversed", "Its side", "Other side", "No data", "Simulated"}
		for _, p := range papers {
			counts, err := s.periods(p)[1].tally(p.claims)
			if err = cmp.Or(err, s.warn(&t.Caption, p)); err != nil {
				return err
			}
			since := exhibit.Text(fmt.Sprint(p.to + 1))
			t.Add(p.authors, slices.Concat([]exhibit.Cell{since}, lists.Map(counts.verdicts[:], exhibit.Count), []exhibit.Cell{exhibit.Count(counts.simulated)})...)
		}
		t.Note("Numbers of claims. Its side and Other side are those with no verdict, by the sign of the estimate alone. Those on simulated data say nothing about markets, and are counted apart.")
		t.Detail("", "%s %s", rule, manyClaims)
		return nil
	})
}
