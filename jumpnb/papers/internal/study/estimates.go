package study

import (
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
)

// FillEstimates lays out fits that were made under a study's options, and says so once for all.
func FillEstimates(t *exhibit.Table, layout estimates.Layout, options fitted.Options, fits []*fitted.Fit) error {
	options.Describe(&t.Caption)
	return layout.Fill(t, estimates.Of(fits)...)
}

// WithRest adds the fits' other parameters, such as an outside variable's, to a table's rows.
func WithRest(rows []string, fits []*fitted.Fit) []string {
	rows = slices.Clone(rows)
	for _, fit := range fits {
		for _, e := range fit.Estimates {
			if !slices.Contains(rows, e.Name) {
				rows = append(rows, e.Name)
			}
		}
	}
	return rows
}
