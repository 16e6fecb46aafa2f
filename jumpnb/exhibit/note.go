package exhibit

import (
	"fmt"
	"slices"
	"strings"
)

// noteWords is the length past which a note's doubts are abridged.
const noteWords = 90

// doubt gathers the diagnostics that change the reading in the same way.
type doubt struct {
	brief        string
	about, marks []string
}

// FullNote returns the note as it is printed: Notes, and the doubts in brief.
func (c *Caption) FullNote() string { return c.note(nil) }

// note is FullNote, with those marks before their doubts that the cells carry.
func (c *Caption) note(carried []string) string {
	text := strings.Join(c.Notes, " ")
	doubts := c.doubts(carried)
	if doubts == nil {
		return text
	}
	room := noteWords - len(strings.Fields(text))
	sentence := doubtSentence(doubts, len(doubts), true)
	for shown := len(doubts); shown > 0 && len(strings.Fields(sentence)) > room; shown-- {
		sentence = doubtSentence(doubts, shown, false)
	}
	return strings.TrimSpace(text + " " + sentence)
}

func (c *Caption) doubts(carried []string) (doubts []doubt) {
	for i, d := range c.Diagnostics {
		if d.Doubt == "" {
			continue
		}
		at := slices.IndexFunc(doubts, func(other doubt) bool { return other.brief == d.Doubt })
		if at < 0 {
			at, doubts = len(doubts), append(doubts, doubt{brief: d.Doubt})
		}
		for _, name := range d.About {
			if !slices.Contains(doubts[at].about, name) {
				doubts[at].about = append(doubts[at].about, name)
			}
		}
		if mark := string(markAt(i)); slices.Contains(carried, mark) {
			doubts[at].marks = append(doubts[at].marks, mark)
		}
	}
	return doubts
}

func doubtSentence(doubts []doubt, shown int, named bool) string {
	const mostNames = 3
	var parts []string
	for _, d := range doubts[:shown] {
		part := strings.TrimSuffix(d.brief, ".")
		if d.marks != nil {
			part += "^{" + strings.Join(d.marks, ",") + "}"
		}
		if named && len(d.about) > mostNames {
			part += fmt.Sprintf(" (%s and %d more)", d.about[0], len(d.about)-1)
		} else if named && d.about != nil {
			part += " (" + strings.Join(d.about, ", ") + ")"
		}
		parts = append(parts, part)
	}
	if shown < len(doubts) {
		parts = append(parts, fmt.Sprintf("%d more", len(doubts)-shown))
	}
	return "Caution: " + strings.Join(parts, "; ") + "."
}
