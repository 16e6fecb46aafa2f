package xu

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// truth returns the estimates with the generator's laws in place of the estimated ones.
func (e *estimates) truth() (*estimates, error) {
	if !e.sample.IsBundled() {
		return nil, &sample.MissingError{Role: "options", Reason: "is not the bundled sample's, so its true parameters are unknown"}
	}
	truth := *e
	truth.jumps = lists.Map(e.months, func(m Month) tailrisk.Jumps {
		if j, ok := e.sample.TrueTails(m.Expiry); ok {
			return j
		}
		return unknown()
	})
	return &truth, nil
}

// TruthTable measures the estimators' bias on the bundled sample.
func (s *Study) TruthTable() *exhibit.Table {
	return s.table("The estimates against the truth", needPhi, 1, func(t *exhibit.Table, e *estimates) error {
		truth, err := e.truth()
		if err != nil {
			return err
		}
		t.Columns = []string{"", "True median", "Estimated median", "Median error", "Median absolute error", "Correlation"}
		for _, m := range measures {
			want, got := truth.measure(m.of), e.measure(m.of)
			miss := e.monthly(func(i int, _ tailrisk.Jumps) float64 { return 100 * (got.Values[i]/want.Values[i] - 1) })
			median := func(s series.Series) float64 { return study.Summarize(s.Values).Median }
			t.Add(m.label, exhibit.Significant(median(want), 3), exhibit.Significant(median(got), 3), exhibit.Number(median(miss), 1),
				exhibit.Number(median(miss.Map(math.Abs)), 1), exhibit.Number(correlation(want, got), 2))
		}
		t.Note("Over months. Errors are in percent of the true value, and premia in decimals a year.")
		return nil
	})
}

// TruthFigure shows the estimates beside the truth on the bundled sample.
func (s *Study) TruthFigure() *exhibit.Figure {
	return s.figure("The estimates and the truth over time", needPhi, 2, func(f *exhibit.Figure, e *estimates) error {
		truth, err := e.truth()
		if err != nil {
			return err
		}
		f.Columns = 2
		for i, m := range measures[:6] {
			unit := []string{"Right shape ", "Left shape ", "Jumps a year, ", "Shape premium ", "Intensity premium ", "Jumps a year, "}[i]
			f.AddPanel("", "", unit+m.label).Series("Estimate", e.measure(m.of)).Series("Truth", truth.measure(m.of))
		}
		return nil
	})
}
