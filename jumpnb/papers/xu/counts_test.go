package xu

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

func TestCensusesAddUp(t *testing.T) {
	total := census{{1, 10}, {2, 20}}
	total.add(census{{3, 5}})
	if total != (census{{4, 15}, {2, 20}}) {
		t.Error(total)
	}
}

func TestTheDiagnosticCountsTheQuoteDays(t *testing.T) {
	months, err := crisis().Months()
	if err != nil {
		t.Fatal(err)
	}
	days := 0
	for _, m := range months {
		days += len(m.Quotes)
	}
	diagnostics := crisis().Text().Diagnostics
	i := slices.IndexFunc(diagnostics, func(d exhibit.Diagnostic) bool { return strings.Contains(d.Text, "quote days") })
	var floored, all int
	if _, err := fmt.Sscanf(diagnostics[i].Text, "On %d of %d", &floored, &all); err != nil || all != days || floored < days/10 || diagnostics[i].Doubt == "" {
		t.Errorf("with %d days, a tenth or more floored: %+v", days, diagnostics[i])
	}
}
