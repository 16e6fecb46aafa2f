package scorecard

import (
	"fmt"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Input is the dates of one of a study's inputs, and the paper's.
type Input struct {
	// Name is a word or two, such as "options".
	Name string
	// Have is the span of the sample's data. It is zero, or holds no day, if the sample has none.
	Have series.Window
	// From and To are the paper's ends, as for series.ParseWindow.
	From, To string
	// Remark, if any, is a sentence more, such as the day on which each stock starts.
	Remark string
}

func (in Input) absent() bool { return in.Have == series.Window{} || in.Have.From > in.Have.To }

func (in Input) hasPapersDates() bool {
	// A sample that starts or ends within this many days of the paper's has the paper's dates.
	const slack = 200
	want, err := series.ParseWindow(in.From, in.To)
	return err == nil && !in.absent() && in.Have.From <= want.From+slack && in.Have.To >= want.To-slack
}

// noteDates gives each input's years beside the paper's in the note, and its days in the details.
func noteDates(card *exhibit.Table, main Input, others []Input) {
	var brief []string
	for i, in := range append([]Input{main}, others...) {
		years, days, doubt := "none", "none", ""
		if !in.absent() {
			years, days = fmt.Sprintf("%d–%d", in.Have.From.Year(), in.Have.To.Year()), in.Have.String()
		}
		text := fmt.Sprintf("The dates of the %s: %s in the sample, and %s to %s in the paper.", in.Name, days, in.From, in.To)
		switch {
		case i == 0 && !in.hasPapersDates():
			card.Title += " (not the paper's dates)"
			doubt, text = "other dates, so no test of replication", text+" So this compares two periods and is no test of replication."
		case !in.absent() && !in.hasPapersDates() && main.hasPapersDates():
			doubt = "an input has other dates"
		}
		card.Doubt(in.Name, doubt, "%s", strings.TrimSpace(text+" "+in.Remark))
		brief = append(brief, fmt.Sprintf("%s %s (%.4s–%.4s)", in.Name, years, in.From, in.To))
	}
	card.Note("Our dates (the paper's): %s.", strings.Join(brief, ", "))
}
