package exhibit

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const terminalWidth = 100

func runes(text string) int { return utf8.RuneCountInString(Plain(text)) }

func (t *Table) text() string {
	var b strings.Builder
	if t.heading() != "" {
		b.WriteString(Plain(t.heading()) + "\n\n")
	}
	if t.Notice != "" {
		return b.String() + Plain(t.Notice) + "\n"
	}
	grid, widths, left := t.textGrid(), make([]int, len(t.Columns)), t.words()
	for _, line := range grid {
		for j := 0; len(line) == len(widths) && j < len(line); j++ {
			widths[j] = max(widths[j], runes(line[j]))
		}
	}
	for _, line := range grid {
		row := ""
		for j, entry := range line {
			if left[j] {
				row += fmt.Sprintf("%-*s  ", widths[j], Plain(entry))
			} else {
				row += fmt.Sprintf("%*s  ", widths[j], Plain(entry))
			}
		}
		b.WriteString(strings.TrimRight(row, " ") + "\n")
	}
	return b.String() + t.textFoot(t.marks())
}

// textGrid has a line for the header, a panel, a row, and a row's brackets.
// Stars and marks hang to the right, so that the digits stay in line.
func (t *Table) textGrid() [][]string {
	hanging := func(c printedCell) string {
		if len(c.marks) == 0 {
			return c.stars
		}
		return c.stars + "^" + strings.Join(c.marks, ",")
	}
	hang := make([]int, len(t.Columns))
	for _, r := range t.Rows {
		cells, _ := t.printed(r)
		for j, c := range cells {
			hang[j] = max(hang[j], len(hanging(c)))
		}
	}
	padded := func(j int, text, after string) string { return fmt.Sprintf("%s%-*s", text, hang[j], after) }
	header := slices.Clone(t.Columns)
	for j := range header {
		header[j] = padded(j, header[j], "")
	}
	grid := [][]string{header}
	for _, r := range t.Rows {
		if r.Panel {
			grid = append(grid, []string{r.Label})
			continue
		}
		cells, hasBrackets := t.printed(r)
		top, bottom := make([]string, len(cells)), make([]string, len(cells))
		for j, c := range cells {
			top[j], bottom[j] = padded(j, c.main, hanging(c)), padded(j, c.bracket, "")
		}
		if grid = append(grid, top); hasBrackets {
			grid = append(grid, bottom)
		}
	}
	return grid
}

// textFoot is the note and the diagnostics, for a terminal.
func (c *Caption) textFoot(carried []string) (foot string) {
	lines := func(text string, width int) []string {
		return wrap(Plain(text), func(s string) bool { return utf8.RuneCountInString(s) <= width })
	}
	if note := c.note(carried); note != "" {
		foot = "\n" + strings.Join(lines(note, terminalWidth), "\n") + "\n"
	}
	if len(c.Diagnostics) > 0 {
		foot += "\nDiagnostics\n"
	}
	for i, d := range c.Diagnostics {
		foot += fmt.Sprintf("%2s  %s\n", markAt(i), strings.Join(lines(d.sentence(), terminalWidth-4), "\n    "))
	}
	return foot
}
