package papers

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

func TestASummaryCountsEachTablesVerdicts(t *testing.T) {
	card := &exhibit.Table{Columns: []string{"Item", "Ours", "Verdict"}}
	card.Detail("", "A cause.")
	for _, entry := range []string{"Table 5.1. One", "match", "near (a)", "differs (a)", "no value (b)", "Table 2. Two (simulated)", "match", "close", "The text", "close"} {
		if strings.HasPrefix(entry, "T") {
			card.AddPanel(entry)
		} else {
			card.Add("x", exhibit.Count(1), exhibit.Text(entry))
		}
	}
	summary, got := Summary(card), ""
	for _, row := range summary.Rows {
		got += row.Label + ":"
		for _, c := range row.Cells[:5] {
			got += fmt.Sprint(c.Value)
		}
		got += row.Cells[5].Text + ";"
	}
	if want := "Table 5.1:10111a, b;Table 2 (simulated):11000;The text:01000;All:22111;"; got != want || len(summary.Diagnostics) != 1 {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestASummaryKeepsAFailureAndRefusesOtherTables(t *testing.T) {
	failed := exhibit.NewTable("Scorecard", func(*exhibit.Table) error { return errors.New("no data") })
	if err := Summary(failed).Err(); err == nil || !strings.Contains(err.Error(), "no data") {
		t.Error(err)
	}
	if Summary(&exhibit.Table{Columns: []string{"", "x"}}).Err() == nil {
		t.Error("a plain table passed for a scorecard")
	}
	if err := Summary(&exhibit.Table{Columns: []string{"", "Verdict"}}).Err(); err != nil {
		t.Error(err)
	}
}
