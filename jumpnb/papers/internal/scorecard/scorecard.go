package scorecard

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const rule = "Verdicts: match, equal in every printed digit; close, within one published standard error; near, within two; differs, beyond. " +
	"Where the paper gives no standard error, close is within 10% and near within 25% of the published value, or within one and two times the tolerance shown."

var verdicts = []string{"match", "close", "near", "differs", "no value", "not in our tables"}

// grade returns the distance, its unit, and the verdict.
func (n Number) grade(ours float64) (distance float64, unit, verdict string) {
	gap, nearLimit := ours-n.Value, 2.0
	distance, unit = gap/n.se, "s.e."
	size := math.Abs(distance)
	switch {
	case n.absolute != 0:
		distance, unit, size = gap, fmt.Sprint("tolerance ", n.absolute), math.Abs(gap/n.absolute)
	case n.se == 0 && n.Value == 0:
		distance, unit, size = gap, "absolute", math.Inf(1)
	case n.se == 0:
		distance, unit, size, nearLimit = 100*gap/math.Abs(n.Value), "%", 10*math.Abs(gap/n.Value), 2.5
	}
	switch {
	case math.IsNaN(ours):
		return ours, "", "no value"
	case math.Abs(gap) <= 0.5000001*math.Pow(10, -float64(n.decimals)):
		return distance, unit, "match"
	case size <= 1:
		return distance, unit, "close"
	case size <= nearLimit:
		return distance, unit, "near"
	}
	return distance, unit, "differs"
}

// lookUp returns our value for a published number, if our table has that entry.
func lookUp(t *exhibit.Table, n Number) (float64, bool) {
	part, inside := exhibit.Table{Columns: t.Columns}, n.Panel == ""
	for _, r := range t.Rows {
		if r.Panel && n.Panel != "" {
			inside = strings.HasPrefix(r.Label, n.Panel)
		} else if inside {
			part.Rows = append(part.Rows, r)
		}
	}
	c, err := part.Cell(n.Row, n.Column)
	return c.Value, err == nil && c != (exhibit.Cell{}) && c.Text == ""
}

// Fill makes the tables that have published numbers, and grades them into card.
// have is the span of the data that they used, and from and to are the paper's ends.
func Fill(card *exhibit.Table, published []Number, entries []papers.Entry, have series.Window, from, to string) error {
	want, err := series.ParseWindow(from, to)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(slices.Clone(entries), func(e papers.Entry) bool {
		return !slices.ContainsFunc(published, func(n Number) bool { return n.Exhibit == e.Name })
	})
	tables, err := parallel.Map(len(entries), func(i int) (*exhibit.Table, error) {
		t := entries[i].Make().(*exhibit.Table)
		return t, t.Err()
	})
	if err != nil {
		return err
	}
	// A sample that starts or ends within this many days of the paper's has the paper's dates.
	const slack = 200
	samePeriod := have.From <= want.From+slack && have.To >= want.To-slack

	card.Columns = []string{"Item", "Published", "Ours", "Distance", "Unit", "Verdict"}
	counts, causes := map[string]int{}, []string(nil)
	var reasons []string
	ungraded := map[string][]string{}
	for i, t := range tables {
		before, heading := len(card.Rows), t.Title
		if t.Simulated {
			heading += " (simulated)"
		}
		card.AddPanel(heading)
		for _, n := range published {
			if n.Exhibit != entries[i].Name {
				continue
			}
			ours, present := lookUp(t, n)
			if !present {
				counts["not in our tables"]++
				continue
			}
			distance, unit, verdict := n.grade(ours)
			counts[verdict]++
			if samePeriod && !t.Simulated && n.Cause != "" && verdict != "match" && verdict != "close" {
				if !slices.Contains(causes, n.Cause) {
					causes = append(causes, n.Cause)
				}
				verdict += fmt.Sprintf(" (%c)", 'a'+slices.Index(causes, n.Cause))
			}
			item := strings.TrimPrefix(n.Panel+", "+n.Row+", "+n.Column, ", ")
			card.Add(item, exhibit.Number(n.Value, n.decimals), exhibit.Number(ours, n.decimals), exhibit.Number(distance, 2), exhibit.Text(unit), exhibit.Text(verdict))
			card.Simulated = card.Simulated || t.Simulated
		}
		if len(card.Rows) == before+1 {
			reason := cmp.Or(t.Notice, "The sample gives none of the paper's entries.")
			if card.Rows = card.Rows[:before]; ungraded[reason] == nil {
				reasons = append(reasons, reason)
			}
			ungraded[reason] = append(ungraded[reason], entries[i].Name)
		}
	}
	for _, reason := range reasons {
		card.Note("Not graded: %s. %s", strings.Join(ungraded[reason], ", "), reason)
	}
	var summary []string
	for _, v := range verdicts {
		if counts[v] > 0 {
			summary = append(summary, fmt.Sprint(counts[v], " ", v))
		}
	}
	if summary != nil {
		card.Note("In all: %s.", strings.Join(summary, ", "))
	}
	if !samePeriod {
		card.Title += " (not the paper's dates)"
		card.Note("The sample covers %s and the paper %s, so this compares two periods and is no test of replication.", have, want)
	}
	card.Notes = append(card.Notes, rule)
	if causes != nil {
		card.Note("Likely causes:")
	}
	for i, cause := range causes {
		card.Note("(%c) %s", 'a'+i, cause)
	}
	return nil
}
