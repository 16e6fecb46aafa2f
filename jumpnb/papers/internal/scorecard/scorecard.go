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

// Grade makes the tables that have published numbers, and grades them into
// card. The main input decides whether the sample has the paper's dates.
func Grade(card *exhibit.Table, published []Number, entries []papers.Entry, main Input, others ...Input) error {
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
	card.Columns = []string{"Item", "Published", "Ours", "Distance", "Unit", "Verdict"}
	g := grader{card: card, samePeriod: main.hasPapersDates(), counts: map[string]int{}}
	var ungraded []int
	for i, t := range tables {
		if !g.addPanel(entries[i].Name, t, published) {
			ungraded = append(ungraded, i)
		}
	}
	g.noteCounts()
	for _, i := range ungraded {
		reason := cmp.Or(tables[i].Notice, "The sample gives none of the paper's entries.")
		card.Doubt(entries[i].Name, "some tables are not graded", "Not graded. %s", reason)
	}
	noteDates(card, main, others)
	card.Detail("", "%s", rule)
	return nil
}

type grader struct {
	card *exhibit.Table
	// A miss on other dates than the paper's needs no other cause.
	samePeriod bool
	counts     map[string]int
	// explained and unexplained count the misses with a known cause, and those without.
	explained, unexplained int
}

// addPanel grades one table, and reports whether it had any of the paper's entries.
func (g *grader) addPanel(name string, t *exhibit.Table, published []Number) bool {
	before, heading := len(g.card.Rows), t.Title
	if t.Simulated {
		heading += " (simulated)"
	}
	g.card.AddPanel(heading)
	for _, n := range published {
		if n.Exhibit != name {
			continue
		}
		if ours, present := lookUp(t, n); present {
			g.addRow(n, ours, t.Simulated)
		} else {
			g.counts["not in our tables"]++
		}
	}
	if len(g.card.Rows) == before+1 {
		g.card.Rows = g.card.Rows[:before]
		return false
	}
	g.card.Simulated = g.card.Simulated || t.Simulated
	return true
}

func (g *grader) addRow(n Number, ours float64, simulated bool) {
	distance, unit, verdict := n.grade(ours)
	g.counts[verdict]++
	if missed := verdict != "match" && verdict != "close"; missed && g.samePeriod && !simulated {
		if n.Cause == "" {
			g.unexplained++
		} else {
			g.explained++
			verdict += fmt.Sprintf(" (%s)", g.card.Detail(n.Exhibit, "%s", n.Cause))
		}
	}
	item := strings.TrimPrefix(n.Panel+", "+n.Row+", "+n.Column, ", ")
	g.card.Add(item, exhibit.Number(n.Value, n.decimals), exhibit.Number(ours, n.decimals),
		exhibit.Number(distance, 2), exhibit.Text(unit), exhibit.Text(verdict))
}

func (g *grader) noteCounts() {
	var summary []string
	for _, v := range verdicts {
		if g.counts[v] > 0 {
			summary = append(summary, fmt.Sprint(g.counts[v], " ", v))
		}
	}
	if summary != nil {
		g.card.Note("In all: %s.", strings.Join(summary, ", "))
	}
	if misses := g.explained + g.unexplained; misses > 0 {
		g.card.Note("Letters give the likely cause of %d of the %d misses.", g.explained, misses)
	}
}
