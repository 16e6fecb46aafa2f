package maheu

import (
	"math"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func TestTheLikelihoodRatiosOfTheReference(t *testing.T) {
	s := New(sample.Open(testenv.Path(t, "sample")).Between("", "2007"))
	table, want := s.TableV(), []float64{14.1, 9.2, 32.2, 106.1, 223.4, 1462.8, 1840.2, 480.6}
	for _, row := range table.Rows {
		if !row.Panel {
			if got := row.Cells[1].Value; math.Abs(got-want[0]) > 0.06 {
				t.Errorf("%s: got %.2f, want %.1f", row.Label, got, want[0])
			}
			want = want[1:]
		}
	}
	if len(want) > 0 || !strings.Contains(strings.Join(table.Notes, " "), "higher maximum at log-likelihood -24630.6") {
		t.Error(table)
	}
	if fit, err := s.Fit("intercept"); err != nil || fit.LogLik < -24630.67 {
		t.Errorf("the plain fit: %v, %v", fit, err)
	}
}

func TestANestedModelNeverBeatsItsParent(t *testing.T) {
	s := New(sample.Bundled().Between("2003", "2005"))
	for parent, children := range nested {
		fits, err := s.reported(append([]string{parent}, children...)...)
		if err != nil {
			t.Fatal(err)
		}
		for _, child := range fits[1:] {
			if child.LogLik > fits[0].LogLik+1e-3 {
				t.Errorf("%s reaches %.3f, and %s only %.3f", child.Model, child.LogLik, parent, fits[0].LogLik)
			}
		}
	}
}

// From the published estimates, constant stops 45 points below variance, whose ψv is all but zero.
func TestALowerMaximumDoesNotInflateALikelihoodRatio(t *testing.T) {
	fits, err := New(sample.Bundled()).reported("variance", "constant", "prudence")
	if err != nil {
		t.Fatal(err)
	}
	price, _ := fits[0].Named("psi_v")
	ratio, wald := 2*(fits[0].LogLik-fits[1].LogLik), math.Pow(price.Value/price.SE, 2)
	if !(math.Abs(ratio-wald) < 0.5) {
		t.Errorf("for ψv = 0 the likelihood ratio is %.2f, and the Wald statistic %.2f", ratio, wald)
	}
	if plain, err := New(sample.Bundled()).Fit("prudence"); err != nil || plain.LogLik < fits[2].LogLik-0.01 {
		t.Errorf("the plain fit stops below %.2f: %v, %v", fits[2].LogLik, plain, err)
	}
}
