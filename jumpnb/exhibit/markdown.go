package exhibit

import (
	"fmt"
	"strings"
)

func (t *Table) markdown() string {
	var b strings.Builder
	if t.heading() != "" {
		b.WriteString("**" + asMarkdown(t.heading()) + "**\n\n")
	}
	if t.Notice != "" {
		return b.String() + asMarkdown(t.Notice) + "\n"
	}
	for _, heading := range t.Columns {
		b.WriteString("| " + asMarkdown(heading) + " ")
	}
	b.WriteString("|\n")
	for _, left := range t.words() {
		b.WriteString(map[bool]string{true: "|:--", false: "|--:"}[left])
	}
	b.WriteString("|\n")
	for _, r := range t.Rows {
		cells, _ := t.printed(r)
		for _, c := range cells {
			entry := asMarkdown(strings.TrimSpace(c.main + superscript(c.raised()) + " " + c.bracket))
			if r.Panel && entry != "" {
				entry = "*" + entry + "*"
			}
			b.WriteString("| " + entry + " ")
		}
		b.WriteString("|\n")
	}
	if note := t.note(t.marks()); note != "" {
		b.WriteString("\n" + asMarkdown(note) + "\n")
	}
	if len(t.Diagnostics) > 0 {
		b.WriteString("\n<details><summary>Diagnostics</summary>\n\n")
		for i, d := range t.Diagnostics {
			fmt.Fprintf(&b, "- **%s** %s\n", markAt(i), asMarkdown(d.sentence()))
		}
		b.WriteString("\n</details>\n")
	}
	return b.String()
}
