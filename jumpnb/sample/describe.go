package sample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

// Describe notes an exhibit's data and dates, and marks it if any source is simulated.
func Describe(c *exhibit.Caption, main Input, others ...Source) {
	text := "Data: " + main.Label
	if main.Dates != nil {
		text += fmt.Sprint(", ", main.Span())
	}
	var notes, labels []string
	for i, source := range append([]Source{main.Source}, others...) {
		if c.Simulated = c.Simulated || source.Simulated; i > 0 && !slices.Contains(labels, source.Label) {
			text += "; " + source.Label
		}
		labels = append(labels, source.Label)
		for _, note := range source.Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	c.Notes = append(c.Notes, exhibit.Literal(strings.Join(append([]string{text + "."}, notes...), " ")))
}
