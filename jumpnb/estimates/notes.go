package estimates

import (
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// marks are those of a column's doubts: on single estimates, and on the whole.
type marks struct {
	byName map[string][]exhibit.Mark
	whole  []exhibit.Mark
}

func marked(c exhibit.Cell, marks []exhibit.Mark) exhibit.Cell {
	for _, m := range marks {
		c = c.Marked(m)
	}
	return c
}

// noteDoubts adds the column's doubts to a caption. One about estimates that are not shown marks the whole.
func (c Column) noteDoubts(caption *exhibit.Caption, shown []string) marks {
	m := marks{byName: map[string][]exhibit.Mark{}}
	fixed := Doubt{Text: "Fixed, not estimated."}
	for _, e := range c.Estimates {
		if e.Status == mle.Fixed {
			fixed.Params = append(fixed.Params, e.Name)
		}
	}
	if fixed.Params != nil {
		c.Doubts = append([]Doubt{fixed}, c.Doubts...)
	}
	for _, d := range c.Doubts {
		mark := caption.Doubt(c.Heading, d.Brief, "%s", d.Text)
		for _, name := range d.Params {
			m.byName[name] = append(m.byName[name], mark)
		}
		if d.Brief != "" && !slices.ContainsFunc(d.Params, func(name string) bool { return slices.Contains(shown, name) }) {
			m.whole = append(m.whole, mark)
		}
	}
	return m
}

func (l Layout) noteBrackets(caption *exhibit.Caption, columns []Column) {
	what, methods := "t-statistics", []string(nil)
	if l.StandardErrors {
		what = "standard errors"
	}
	for _, c := range columns {
		if !slices.Contains(methods, c.Errors) {
			methods = append(methods, c.Errors)
		}
	}
	if len(methods) == 1 && methods[0] != "" {
		caption.Note("In brackets, %s from %s.", what, methods[0])
		return
	}
	caption.Note("In brackets, %s.", what)
	for _, c := range columns {
		if c.Errors != "" {
			caption.Detail(c.Heading, "The standard errors come from %s.", c.Errors)
		}
	}
}

// noteUnits warns of likelihoods in different units.
func noteUnits(caption *exhibit.Caption, columns []Column) {
	mixed := func(c Column) bool {
		return c.Unit != "" && slices.ContainsFunc(columns, func(other Column) bool { return other.Unit != "" && other.Unit != c.Unit })
	}
	for _, c := range columns {
		if mixed(c) {
			caption.Doubt(c.Heading, "units differ, so log-likelihoods do not compare", "Returns are in %s.", c.Unit)
		}
	}
}

// describe notes the data once if all columns share them, and otherwise for each column in the details.
func describe(caption *exhibit.Caption, columns []Column) {
	own, shared := make([]exhibit.Caption, len(columns)), true
	for i, c := range columns {
		if c.Describe != nil {
			c.Describe(&own[i])
		}
		caption.Simulated = caption.Simulated || own[i].Simulated
		shared = shared && slices.Equal(own[i].Notes, own[0].Notes)
	}
	if shared {
		caption.Notes = append(caption.Notes, own[0].Notes...)
	}
	for i, c := range columns {
		about := c.Heading
		if shared {
			about = ""
		} else if own[i].Notes != nil {
			caption.Detail(about, "%s", strings.Join(own[i].Notes, " "))
		}
		for _, d := range own[i].Diagnostics {
			caption.Doubt(about, d.Doubt, "%s", d.Text)
		}
	}
}
