package xiaozhou

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Check is an exhibit that the paper lacks, and that needs further fits of every stock.
type Check string

// The checks, which are the methods OutOfSample, Placebo and Likelihoods.
const (
	CheckOutOfSample Check = "out-of-sample"
	CheckPlacebo     Check = "placebo"
	CheckLikelihoods Check = "likelihoods"
)

// WithChecks chooses which of them Exhibits lists and FitShard prepares; with
// none, only the paper's exhibits remain. By default all are made for up to 100
// stocks, and for more only the sorts out of sample. A check's own method always makes it.
func (s Study) WithChecks(checks ...Check) *Study {
	checks = slices.Clone(checks)
	s.checks = &checks
	return &s
}

func (s *Study) wants(check Check, r *roster) bool {
	if s.checks != nil {
		return slices.Contains(*s.checks, check)
	}
	return check == CheckOutOfSample || r.listed
}

func (s *Study) checkEntries() (entries []papers.Entry) {
	add := func(check Check, name, title string, method func() *exhibit.Table) {
		if s.checks != nil && !slices.Contains(*s.checks, check) {
			return
		}
		entries = append(entries, papers.NewEntry(name, func() *exhibit.Table {
			if r, err := s.roster(); err != nil || s.wants(check, r) {
				return method()
			}
			reason := fmt.Sprintf("has over %d stocks, so this is made only on request: --checks %s, or WithChecks", s.mostListed, check)
			return exhibit.NewTable(title, func(*exhibit.Table) error { return &sample.MissingError{Role: "stocks", Reason: reason} })
		}))
	}
	add(CheckOutOfSample, "table-7-out-of-sample", outOfSampleTitle, s.OutOfSample)
	add(CheckPlacebo, "table-7-placebo", placeboTitle, s.Placebo)
	add(CheckLikelihoods, "likelihoods", likelihoodsTitle, s.Likelihoods)
	return entries
}
