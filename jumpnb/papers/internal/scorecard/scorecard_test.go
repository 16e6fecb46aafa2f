package scorecard

import (
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestVerdictsFollowTheStatedRule(t *testing.T) {
	published := MustParse("@t/Second,x\n!Other data, that is why.\na,1.00\nb,1.1 t=10\nc,1.2 se=0.15\nd,2.0\ne,1.3\nf,3 abs=0.5\nabsent,1\n")
	ours := &exhibit.Table{Columns: []string{"", "x"}}
	ours.AddPanel("First")
	ours.Add("a", exhibit.Count(9))
	ours.AddPanel("Second")
	for _, row := range "abcdef" {
		ours.Add(string(row), exhibit.Number(1.004, 3))
	}
	card, span := new(exhibit.Table), series.Window{To: 9000}
	if err := Fill(card, published, []papers.Entry{{Name: "t", Make: func() exhibit.Exhibit { return ours }}}, span, "1970", "1990"); err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"match", "close", "near (a)", "differs (a)", "near (a)", "differs (a)"} {
		if row := card.Rows[i+1]; row.Cells[4].Text != want {
			t.Errorf("%s: got %s, want %s", row.Label, row.Cells[4].Text, want)
		}
	}
	if notes := strings.Join(card.Notes, " "); !strings.Contains(notes, "(a) Other data, that is why.") || !strings.Contains(notes, "1 not in our tables") {
		t.Error(card)
	}
}
