package papers

import (
	"errors"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

var verdicts = []string{"match", "close", "near", "differs", "no value"}

// Summary counts a scorecard's verdicts, in a row for each of the paper's
// tables. It keeps the notes, the dates, and the causes of the misses.
func Summary(card *exhibit.Table) *exhibit.Table {
	summary := &exhibit.Table{Caption: card.Caption}
	summary.Notes, summary.Diagnostics = slices.Clone(card.Notes), slices.Clone(card.Diagnostics)
	if card.Err() != nil || card.Notice != "" {
		return summary
	}
	at := slices.Index(card.Columns, "Verdict") - 1
	if at < 0 || len(card.Rows) > 0 && !card.Rows[0].Panel {
		summary.Fail(errors.New("this is no scorecard: give the table that a study's Compare returns"))
		return summary
	}
	var tallies []*tally
	all := &tally{label: "All"}
	for _, row := range card.Rows {
		if row.Panel {
			tallies = append(tallies, &tally{label: shortTitle(row.Label)})
		} else if at < len(row.Cells) {
			verdict, cause, _ := strings.Cut(strings.TrimSuffix(row.Cells[at].Text, ")"), " (")
			tallies[len(tallies)-1].add(verdict, cause)
			all.add(verdict, "")
		}
	}
	summary.Columns = slices.Concat([]string{"Exhibit"}, verdicts, []string{"Causes"})
	for _, t := range append(tallies, all) {
		summary.Add(t.label, append(lists.Map(t.counts[:], exhibit.Count), exhibit.Text(strings.Join(t.causes, ", ")))...)
	}
	return summary
}

// shortTitle is "Table II" for "Table II. Estimates".
func shortTitle(title string) string {
	short, _, cut := strings.Cut(title, ". ")
	if cut && strings.HasSuffix(title, " (simulated)") {
		short += " (simulated)"
	}
	return short
}

type tally struct {
	label  string
	counts [5]int
	causes []string
}

func (t *tally) add(verdict, cause string) {
	if i := slices.Index(verdicts, verdict); i >= 0 {
		t.counts[i]++
	}
	if cause != "" && !slices.Contains(t.causes, cause) {
		t.causes = append(t.causes, cause)
	}
}
