package xu

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// truth returns the estimates with the generator's laws in place of the estimated ones.
func (e *monthlies) truth() (*monthlies, error) {
	if !e.quoted.source.Simulated {
		return nil, &sample.MissingError{Role: "options", Reason: "is not simulated, so its true parameters are unknown"}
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

// accuracy compares monthly estimates with the truth. The errors are in percent of the true value.
type accuracy struct{ truth, estimate, miss, absoluteMiss, correlation float64 }

func accuracyOf(got, want series.Series) accuracy {
	median := func(s series.Series) float64 { return study.Summarize(s.Values).Median }
	misses := series.Series{Values: make([]float64, got.Len())}
	for i, v := range got.Values {
		misses.Values[i] = 100 * (v/want.Values[i] - 1)
		if math.Abs(want.Values[i]) < 1e-12 { // a true zero has no percent
			misses.Values[i] = math.NaN()
		}
	}
	return accuracy{median(want), median(got), median(misses), median(misses.Map(math.Abs)), correlation(want, got)}
}

// judged are the measures that are set against the truth.
var judged = append(slices.Clip(measures), measure{label: erpj, of: jumpPremium})

// TruthTable measures the estimators' bias on a simulated sample.
func (s *Study) TruthTable() *exhibit.Table {
	return s.table("The estimates against the truth", needPhi, 1, func(t *exhibit.Table, e *monthlies) error {
		truth, err := e.truth()
		if err != nil {
			return err
		}
		t.Columns = []string{"", "True median", "Estimated median", "Median error", "Median absolute error", "Correlation"}
		for _, m := range judged {
			a := accuracyOf(e.measure(m.of), truth.measure(m.of))
			t.Add(m.label, exhibit.Significant(a.truth, 3), exhibit.Significant(a.estimate, 3),
				exhibit.Number(a.miss, 1), exhibit.Number(a.absoluteMiss, 1), exhibit.Number(a.correlation, 2))
		}
		t.Note("Over months. Errors are in percent of the true value, and premia in decimals a year.")
		return nil
	})
}

// TruthFigure shows the estimates beside the truth on a simulated sample.
func (s *Study) TruthFigure() *exhibit.Figure {
	return s.figure("The estimates and the truth over time", needPhi, 2, func(f *exhibit.Figure, e *monthlies) error {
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
