package exhibit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

// A plain article's text is 345 by 550 points. The rest is a margin for error.
const articleWidth, articleHeight = 345, 525

// texLine is a part of a tabular that no page may break, and its height in points.
type texLine struct {
	text   string
	height float64
	panel  bool
}

// texTabular is a block of columns, or the part of one that is on a page.
type texTabular struct {
	opening texLine
	lines   []texLine
}

func (p texTabular) height() float64 {
	const rulesAndSpace = 26
	height := rulesAndSpace + p.opening.height
	for _, line := range p.lines {
		height += line.height
	}
	return height
}

func (p texTabular) String() string {
	var b strings.Builder
	b.WriteString(p.opening.text)
	for _, line := range p.lines {
		b.WriteString(line.text)
	}
	return b.String() + "\\bottomrule\n\\end{tabular}}\n"
}

// latex never scales a table. One that is too wide at 8 points is split into
// blocks of columns, and one that is too long is continued in further floats.
func (t *Table) latex() string {
	const needs, open, shut = "% Needs \\usepackage{booktabs,caption}\n", "\\begin{table}[htbp]\n\\centering\\emergencystretch=\\linewidth\n", "\\end{table}\n"
	width := cmp.Or(t.textWidth, articleWidth)
	if t.Notice != "" || len(t.Columns) == 0 {
		return needs + open + t.latexCaption(width) + latexParagraph(t.Notice, captionSize, width) + "\n" + shut
	}
	rows, carried := t.texRows()
	note := t.note(carried)
	room := articleHeight - 14 - leading(captionSize)*float64(latexLines("Table 00: "+t.heading()+" (continued)", captionSize, width))
	noteHeight := 4 + leading(noteFont)*float64(latexLines(note, noteFont, width))

	pages := t.pages(rows, width, room, min(noteHeight, room/2))
	var b strings.Builder
	b.WriteString(needs)
	for i, page := range pages {
		if b.WriteString(open); i == 0 {
			b.WriteString(t.latexCaption(width))
		} else {
			b.WriteString(t.continued(width))
		}
		for k, tabular := range page {
			if k > 0 {
				b.WriteString("\\par\\medskip\n")
			}
			b.WriteString(tabular.String())
		}
		if i == len(pages)-1 {
			b.WriteString(latexNote(note, width))
		}
		// LaTeX holds back only so many floats.
		if b.WriteString(shut); i%10 == 9 {
			b.WriteString("\\clearpage\n")
		}
	}
	return b.String()
}

// pages takes the most open setting among those that need the fewest pages.
func (t *Table) pages(rows [][]printedCell, width, height, noteHeight float64) (best [][]texTabular) {
	var settings [][]texBlock
	if block, fits := t.roomy(rows, width); fits {
		settings = append(settings, []texBlock{block})
	}
	for _, blocks := range append(settings, t.compact(rows, width, 10), t.compact(rows, width, 8.8)) {
		tabulars := lists.Map(blocks, func(b texBlock) texTabular { return t.tabular(rows, b) })
		if pages := paginate(tabulars, height, noteHeight); best == nil || len(pages) < len(best) {
			best = pages
		}
	}
	return best
}

func (t *Table) continued(width float64) string {
	mark := ""
	if t.Simulated {
		mark = " " + asLaTeX(simulatedMark)
	}
	name := `\tablename~\thetable{}`
	if t.label == "" {
		name = latexParagraph(cmp.Or(strings.TrimSuffix(exhibitNumber().FindString(t.Title), ". "), t.Title), captionSize, width/3)
	}
	return `\caption*{` + name + " (continued)" + mark + "}\n"
}

// texRows prints each row. The diagnostics are left out, so a cell keeps only
// the marks that the note explains, and one mark serves each kind of doubt.
func (t *Table) texRows() (rows [][]printedCell, explained []string) {
	note, serving := t.note(t.marks()), map[string]string{}
	for _, d := range t.doubts(t.marks()) {
		if d.marks != nil && strings.Contains(note, superscript(strings.Join(d.marks, ","))) {
			explained = append(explained, d.marks[0])
			for _, mark := range d.marks {
				serving[mark] = d.marks[0]
			}
		}
	}
	left := t.words()
	for _, r := range t.Rows {
		cells, _ := t.printed(r)
		for j := range cells {
			c := &cells[j]
			c.main, c.bracket = minusSign(c.main, !left[j]), minusSign(c.bracket, true)
			served := lists.Map(c.marks, func(mark string) string { return serving[mark] })
			c.marks = slices.DeleteFunc(slices.Clone(explained), func(mark string) bool { return !slices.Contains(served, mark) })
		}
		if r.Panel {
			cells[0].main = "" // it spans the columns, and so takes no part in their widths
		}
		rows = append(rows, cells)
	}
	return rows, explained
}

func (t *Table) tabular(rows [][]printedCell, b texBlock) texTabular {
	layout := "@{}"
	for k, c := range b.columns {
		layout += map[bool]string{true: "l", false: "r"}[c.left]
		layout += fmt.Sprintf(`@{\hspace{%.1fpt}}`, b.after(k))
	}
	out := texTabular{opening: b.line("b", func(j int) (string, string) { return t.Columns[j], "" })}
	out.opening.text = "{" + latexSize(b.size, b.leading) + `\begin{tabular}{` + layout + "}\n\\toprule\n" + out.opening.text + "\\midrule\n"
	for i, r := range t.Rows {
		cells := rows[i]
		shows := func(has func(printedCell) bool) bool {
			return slices.ContainsFunc(b.columns[1:], func(c texColumn) bool { return has(cells[c.index]) })
		}
		filled := func(c printedCell) bool { return c.main != "" }
		switch {
		case r.Panel:
			out.lines = append(out.lines, b.panel(r.Label))
		case shows(filled) || !slices.ContainsFunc(cells[1:], filled): // not a row whose cells are all in other blocks
			line := b.line("t", func(j int) (string, string) { return cells[j].main, cells[j].raised() })
			if shows(func(c printedCell) bool { return c.bracket != "" }) {
				below := b.line("t", func(j int) (string, string) { return cells[j].bracket, "" })
				line.text, line.height = line.text+below.text, line.height+below.height
			}
			out.lines = append(out.lines, line)
		}
	}
	return out
}

// line sets one entry of each column. One that is too wide becomes a paragraph, aligned at its top or bottom.
func (b texBlock) line(align string, entry func(column int) (text, raised string)) texLine {
	set, lines, overhang := make([]string, len(b.columns)), 1, 0.3
	for k, c := range b.columns {
		text, raised := entry(c.index)
		ragged := `\raggedleft `
		if c.left {
			text, raised, ragged = text+superscript(raised), "", `\raggedright `
		}
		if set[k] = asLaTeX(text); latexWidth(text, b.size) > c.width+0.01 {
			set[k] = fmt.Sprintf(`\parbox[%s]{%.1fpt}{%s\strut %s\strut}`, align, c.width, ragged, latexParagraph(text, b.size, c.width))
			lines = max(lines, latexLines(text, b.size, c.width))
		}
		if strings.Contains(text, "^{") { // a superscript may reach above the line
			overhang = max(b.size+2.5-b.leading, overhang)
		}
		if raised != "" {
			set[k] += `\smash{\rlap{` + asLaTeX(superscript(raised)) + "}}"
		}
	}
	return texLine{text: strings.Join(set, " & ") + " \\\\\n", height: float64(lines)*b.leading + overhang}
}

func (b texBlock) panel(label string) texLine {
	const italics, space = 1.08, 5
	text, lines := asLaTeX(label), 1
	if width := b.width(); italics*latexWidth(label, b.size) > width {
		text = fmt.Sprintf(`\parbox[t]{%.1fpt}{\raggedright\strut %s\strut}`, width, latexParagraph(label, b.size, width/italics))
		lines = latexLines(label, b.size, width/italics)
	}
	return texLine{fmt.Sprintf("\\addlinespace\\multicolumn{%d}{@{}l@{}}{\\itshape %s} \\\\\n", len(b.columns), text), space + float64(lines)*b.leading, true}
}

// paginate keeps a block on one page if it can. The last page has room for the note.
func paginate(tabulars []texTabular, room, noteHeight float64) (pages [][]texTabular) {
	var parts []texTabular
	for i, whole := range tabulars {
		reserved := 0.0
		if i == len(tabulars)-1 {
			reserved = noteHeight
		}
		parts = append(parts, whole.split(room, reserved)...)
	}
	used := room
	for i, part := range parts {
		height := part.height()
		if i == len(parts)-1 {
			height += noteHeight
		}
		if used += height; used > room {
			pages, used = append(pages, nil), height
		}
		pages[len(pages)-1] = append(pages[len(pages)-1], part)
	}
	return pages
}

// split cuts a tabular into parts that fit, with reserved kept free below the
// last. It cuts before a panel where that leaves the page at least half full.
func (p texTabular) split(room, reserved float64) (parts []texTabular) {
	for p.height()+reserved > room && len(p.lines) > 1 {
		const fewestLeft = 3
		n, height := 0, texTabular{opening: p.opening}.height()
		for ; n == 0 || n < len(p.lines)-fewestLeft && height+p.lines[n].height <= room; n++ {
			height += p.lines[n].height
		}
		for at := n; at > n/2; at-- {
			if p.lines[at].panel {
				n = at
				break
			}
		}
		parts, p.lines = append(parts, texTabular{p.opening, p.lines[:n]}), p.lines[n:]
	}
	return append(parts, p)
}
