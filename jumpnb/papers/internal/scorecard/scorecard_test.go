package scorecard

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestVerdictsFollowTheStatedRule(t *testing.T) {
	for _, c := range []struct {
		printed       string
		ours, gap     float64
		unit, verdict string
	}{
		{"1.00", 1.005, 0.5, "%", "match"},
		{"1.00", 1.0051, 0.51, "%", "close"},
		{"-2.0", -2.19, -9.5, "%", "close"},
		{"-2.0", -2.21, -10.5, "%", "near"},
		{"4", 5, 25, "%", "near"},
		{"4", 5.01, 25.25, "%", "differs"},
		{"-3.0 t=-6", -2.5, 1, "s.e.", "close"},
		{"3.0 se=0.5", 2.45, -1.1, "s.e.", "near"},
		{"3.0 se=0.5", 4, 2, "s.e.", "near"},
		{"3.0 se=0.5", 4.05, 2.1, "s.e.", "differs"},
		{"30.0 abs=2", 32, 2, "tolerance 2", "close"},
		{"30.0 abs=2", 26.5, -3.5, "tolerance 2", "near"},
		{"30.0 abs=2", 34.5, 4.5, "tolerance 2", "differs"},
		{"0.000 t=0", 0.0004, 0.0004, "absolute", "match"},
		{"0.000 t=0", 0.001, 0.001, "absolute", "differs"},
		{"0.0 se=1", 0.5, 0.5, "s.e.", "close"},
		{"1", math.NaN(), math.NaN(), "", "no value"},
	} {
		gap, unit, verdict := MustParse("@t,x\nrow," + c.printed)[0].grade(c.ours)
		if math.Abs(gap-c.gap) > 1e-9 || math.IsNaN(gap) != math.IsNaN(c.gap) || unit != c.unit || verdict != c.verdict {
			t.Errorf("%v against %s: %v %s, %s", c.ours, c.printed, gap, unit, verdict)
		}
	}
}

func TestACauseHoldsForItsRowsAndColumns(t *testing.T) {
	numbers := MustParse("$why Named, once.\n@t,x,y\na,1,1\n!All.\n![y] $why\nb,1,1\n!\nc,1,\n!Last.\n@u/P,x\nd,2.50\n")
	got := lists.Map(numbers, func(n Number) string { return n.Exhibit + n.Panel + n.Row + n.Column + n.Cause })
	if want := []string{"tax", "tay", "tbxAll.", "tbyNamed, once.", "tcx", "uPdx"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if got := Column(numbers, "t", "y"); !maps.Equal(got, map[string]float64{"a": 1, "b": 1}) {
		t.Error(got)
	}
}

func TestAFaultyFileIsRefused(t *testing.T) {
	for _, text := range []string{"@t,x\n!$unknown\na,1", "@t,x\n![z] Why.\na,1", "@t,x,y\na,one,1", "@t,x\na,1 z=2", "@t,x\na,1 t=z\nb,1"} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%q passed", text)
				}
			}()
			MustParse(text)
		}()
	}
}

var (
	printed = MustParse("@t/Second,x\na,1.00\nb,2.0\n!Other data, that is why.\nc,1.1 t=10\nd,1.3\nblank,1\nwords,1\nabsent,1\n@lacking,x\na,1\n")
	years   = Input{Name: "index", Have: series.Window{From: 200, To: series.NewDate(1990, 12, 31) - 200}, From: "1970", To: "1990"}
)

func graded(t *testing.T, simulated bool, main Input, others ...Input) (card *exhibit.Table, verdicts []string, text string) {
	ours := &exhibit.Table{Caption: exhibit.Caption{Title: "Ours", Simulated: simulated}, Columns: []string{"", "x"}}
	ours.AddPanel("First")
	ours.Add("a", exhibit.Count(9))
	ours.AddPanel("Second panel")
	for _, row := range "abcd" {
		ours.Add(string(row), exhibit.Number(1.004, 3))
	}
	ours.Add("blank", exhibit.Cell{})
	ours.Add("words", exhibit.Text("none"))
	entries := []papers.Entry{
		{Name: "t", Make: func() exhibit.Exhibit { return ours }},
		{Name: "lacking", Make: func() exhibit.Exhibit { return &exhibit.Table{Caption: exhibit.Caption{Notice: "No options."}} }},
		{Name: "unpublished", Make: func() exhibit.Exhibit { panic("made in vain") }},
	}
	card = new(exhibit.Table)
	if err := Grade(card, printed, entries, main, others...); err != nil {
		t.Fatal(err)
	}
	verdicts = lists.Map(card.Rows[1:], func(r exhibit.Row) string { return r.Cells[4].Text })
	return card, verdicts, fmt.Sprint(card.Title, card.Notes, card.Diagnostics)
}

func TestTheCardGivesCausesCountsAndDates(t *testing.T) {
	options := Input{Name: "options", Have: series.Window{From: 3652, To: 4100}, From: "1975-03", To: "1981", Remark: "Fridays only."}
	card, verdicts, text := graded(t, false, years, options, Input{Name: "VIX", From: "1980", To: "1990"})
	if !slices.Equal(verdicts, []string{"match", "differs", "close", "near (a)"}) || card.Simulated || card.Title != "" {
		t.Error(card)
	}
	if row := card.Rows[2]; row.Label != "Second, b, x" || row.Cells[0].Value != 2 || row.Cells[1].Value != 1.004 || math.Abs(row.Cells[2].Value+49.8) > 1e-9 {
		t.Error(row)
	}
	for _, want := range []string{
		"In all: 1 match, 1 close, 1 near, 1 differs, 4 not in our tables.", "cause of 1 of the 2 misses", "[{[t] Other data, that is why. }",
		"{[lacking] Not graded. No options.", "index 1970–1990 (1970–1990), options 1980–1981 (1975–1981), VIX none (1980–1990).",
		"1980-01-01 to 1981-03-24 in the sample, and 1975-03 to 1981 in the paper. Fridays only. an input has other dates}",
		"1970 to 1990 in the paper. }", "1980 to 1990 in the paper. }",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestOtherDatesAndSimulatedDataNeedNoCause(t *testing.T) {
	late, early := years, years
	late.Have.From++
	early.Have.To--
	for _, in := range []Input{late, early} {
		if _, verdicts, text := graded(t, false, in); verdicts[3] != "near" || !strings.Contains(text, "(not the paper's dates)") || strings.Contains(text, "misses") {
			t.Error(verdicts, text)
		}
	}
	if card, verdicts, _ := graded(t, true, years); verdicts[3] != "near" || !card.Simulated || card.Rows[0].Label != "Ours (simulated)" {
		t.Error(card)
	}
}

func TestAFailedTableFailsTheCard(t *testing.T) {
	failed := func() exhibit.Exhibit {
		return exhibit.NewTable("", func(*exhibit.Table) error { return errors.New("broken") })
	}
	if err := Grade(new(exhibit.Table), printed, []papers.Entry{{Name: "t", Make: failed}}, years); err == nil {
		t.Error("no error")
	}
}
