package estimates

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

// longestHeading is the most letters that a made-up heading may have.
const longestHeading = 28

// head gives each column a heading of its own, and notes what the headings leave out.
func (l Layout) head(caption *exhibit.Caption, columns []Column) {
	if l.Headings != nil {
		for i, c := range columns {
			if columns[i].Heading = l.Headings[i]; c.Options != nil {
				caption.Detail(l.Headings[i], "With %s.", strings.Join(c.Options, ", "))
			}
		}
		return
	}
	shared, own := factor(lists.Map(columns, func(c Column) []string { return c.traits(columns) }))
	headings := lists.Map(own, func(traits []string) string { return strings.Join(traits, ", ") })
	if len(columns) == 1 {
		shared, headings[0] = columns[0].Options, columns[0].Heading
	}
	if len(shared) > 0 {
		caption.Note("Every column: %s.", strings.Join(shared, ", "))
	}
	numbered := len(slices.Compact(slices.Sorted(slices.Values(headings)))) < len(headings)
	for i, heading := range headings {
		numbered = numbered || len(own[i]) > 0 && heading != columns[i].Heading && utf8.RuneCountInString(heading) > longestHeading
	}
	for i, heading := range headings {
		if columns[i].Heading = cmp.Or(heading, columns[i].Heading); numbered {
			columns[i].Heading = fmt.Sprintf("(%d)", i+1)
			if heading != "" {
				caption.Note("%s: %s.", columns[i].Heading, heading)
			}
		}
	}
}

// traits are a column's heading and options, and its years if another with that heading has different ones.
func (c Column) traits(all []Column) []string {
	traits := append([]string{c.Heading}, c.Options...)
	if slices.ContainsFunc(all, func(other Column) bool { return other.Heading == c.Heading && other.years() != c.years() }) {
		traits = append(traits, c.years())
	}
	return slices.DeleteFunc(traits, func(trait string) bool { return trait == "" })
}

func (c Column) years() string {
	if c.Span.From >= c.Span.To {
		return ""
	}
	return fmt.Sprintf("%.4s–%.4s", c.Span.From.String(), c.Span.To.String())
}

// factor splits lists into the items that all have, and the rest of each.
func factor(all [][]string) (shared []string, own [][]string) {
	common := func(item string) bool {
		return !slices.ContainsFunc(all, func(list []string) bool { return !slices.Contains(list, item) })
	}
	for _, list := range all {
		own = append(own, slices.DeleteFunc(slices.Clone(list), common))
	}
	return slices.DeleteFunc(slices.Clone(all[0]), func(item string) bool { return !common(item) }), own
}
