package sample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

// Describe names an exhibit's data and dates in its note, puts the sources'
// notes among its diagnostics, and marks it if any source is simulated.
func Describe(c *exhibit.Caption, main Input, others ...Source) {
	const mostWords = 25
	first := main.Label
	if main.Dates != nil {
		first += fmt.Sprint(", ", main.Span())
	}
	labels := []string{main.Label}
	c.Simulated = c.Simulated || main.Synthetic
	for _, source := range append([]Source{main.Source}, others...) {
		if c.Simulated = c.Simulated || source.Simulated; !slices.Contains(labels, source.Label) {
			labels = append(labels, source.Label)
		}
		for _, note := range source.Notes {
			c.Doubt("", exhibit.Literal(source.Doubts[note]), "%s", exhibit.Literal(note))
		}
	}
	labels[0] = first
	sentence := func(labels ...string) string { return exhibit.Literal("Data: " + strings.Join(labels, "; ") + ".") }
	text := sentence(labels...)
	if len(strings.Fields(text)) > mostWords && len(labels) > 2 {
		c.Detail("", "%s", text)
		text = sentence(first, fmt.Sprintf("%d more inputs", len(labels)-1))
	}
	if !slices.Contains(c.Notes, text) {
		c.Notes = append(c.Notes, text)
	}
}
