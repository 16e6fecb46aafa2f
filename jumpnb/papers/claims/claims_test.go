package claims

import (
	"math"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func TestTheRuleCutsBothWays(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		value, t, side float64
		want           verdict
	}{
		{1, 1.7, positive, holds}, {1, 1.6, positive, inconclusive}, {1, 1.7, negative, reversed}, {-1, -1.7, negative, holds}, {-1, -1.6, positive, inconclusive},
		{1, nan, positive, itsSide}, {1, nan, negative, otherSide}, {0, nan, negative, inconclusive}, {nan, nan, positive, inconclusive},
	} {
		if got := grade(c.value, c.t, c.side); got.verdict != c.want {
			t.Errorf("%+v is %s", c, got.label())
		}
	}
}

// The claims read other studies' tables by their labels, so every one must find its number.
func TestEveryClaimFindsItsEvidence(t *testing.T) {
	s := New(sample.Bundled().Between("2016", ""))
	for _, p := range []paper{maheuPaper, xiaoZhouPaper, liPaper, xuPaper} {
		for i, c := range p.claims {
			if p.to == maheuPaper.to && i == 0 {
				continue // Li's bootstrap takes the same path, in a tenth of the time
			}
			if e, err := s.try(c); err != nil || e.verdict == noData || math.IsNaN(e.cell.Value) || e.data == nil {
				t.Errorf("%s: %+v, %v", c.text, e, err)
			}
		}
	}
	table := s.Xu()
	then, _ := table.Cell("Jump risk earns a premium", "Verdict then")
	since, _ := table.Cell("Jump risk earns a premium", "Verdict since")
	if then.Text != "no data" || since.Text != "holds (simulated)" || !table.Simulated {
		t.Errorf("got %v", table)
	}
}

func TestReturnsWithoutJumpsSupportNoClustering(t *testing.T) {
	index, err := sample.Bundled().Between("2015", "2018").Index()
	if err != nil {
		t.Fatal(err)
	}
	calm, _ := garchjump.GARCH{}.Simulate([]float64{0, 1, 0, 0}, index.Len(), 1)
	s := New(sample.FromValues("normal draws", index.Dates, calm, read.Options{}))
	if e, err := s.try(liPaper.claims[0]); err != nil || e.verdict != inconclusive {
		t.Errorf("got %+v, %v", e, err)
	}
	for _, row := range s.Xu().Rows {
		if row.Cells[4] != exhibit.Text("no data") {
			t.Errorf("without options: %+v", row)
		}
	}
	if err := s.WithDraws(5).Li().Err(); err == nil || !strings.Contains(err.Error(), "19 or more") {
		t.Errorf("got %v", err)
	}
}
