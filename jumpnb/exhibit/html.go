package exhibit

import (
	"fmt"
	"strings"
)

// Styles are inline, since a notebook that is not trusted drops style sheets.
// The classes keep MathJax from reading a user's dollar signs.
const frame = `<div class="tex2jax_ignore mathjax_ignore" style="margin:8px 0">`

// framed sets a body between its title and its note.
func (c *Caption) framed(body string, carried []string) string {
	title, foot := asHTML(c.Title), c.htmlFoot(carried)
	if c.Simulated {
		title += ` <span style="color:#b34700">` + simulatedMark + `</span>`
	}
	if c.Notice != "" {
		body, foot = `<div style="border-left:3px solid #999;padding:4px 10px">`+asHTML(c.Notice)+`</div>`, ""
	}
	return frame + `<div style="font-weight:600;margin-bottom:6px">` + title + "</div>\n" + body + "\n" + foot + "</div>\n"
}

// htmlFoot is the note, and the diagnostics folded away below it.
func (c *Caption) htmlFoot(carried []string) string {
	const small = `style="font-size:85%;opacity:.8;margin-top:6px;max-width:60em"`
	var b strings.Builder
	b.WriteString("<div " + small + ">" + asHTML(c.note(carried)) + "</div>")
	if len(c.Diagnostics) == 0 {
		return b.String()
	}
	const cell = `<td style="padding:2px 8px 2px 0;text-align:left;vertical-align:top">`
	fmt.Fprintf(&b, `<details %s><summary style="display:list-item;cursor:pointer">Diagnostics (%d)</summary><table style="margin:4px 0">`, small, len(c.Diagnostics))
	for i, d := range c.Diagnostics {
		fmt.Fprintf(&b, "<tr>%s%s</td>%[1]s%[3]s</td>%[1]s%[4]s</td></tr>\n", cell, markAt(i), asHTML(strings.Join(d.About, ", ")), asHTML(d.Text))
	}
	return b.String() + "</table></details>"
}

func (t *Table) html() string {
	var b strings.Builder
	left, hang := t.words(), make([]int, len(t.Columns))
	for _, r := range t.Rows {
		for j, c := range r.Cells {
			hang[j+1] = max(hang[j+1], len(c.stars)+len(c.marks))
		}
	}
	entry := func(tag string, j int, content string) {
		side := "right;white-space:nowrap"
		if left[j] {
			side = "left"
		} else if tag == "th" {
			side = "right"
		}
		fmt.Fprintf(&b, `<%s style="padding:2px %dpx 2px 9px;vertical-align:top;text-align:%s">%s</%s>`, tag, 9+5*hang[j], side, content, tag)
	}
	b.WriteString(`<div style="overflow-x:auto"><table style="border-collapse:collapse;margin:0;border-top:2px solid;border-bottom:2px solid;font-variant-numeric:tabular-nums"><thead><tr style="border-bottom:1px solid">`)
	for j, heading := range t.Columns {
		entry("th", j, asHTML(heading))
	}
	b.WriteString("</tr></thead><tbody>\n")
	for _, r := range t.Rows {
		b.WriteString("<tr>")
		if r.Panel {
			fmt.Fprintf(&b, `<td colspan="%d" style="padding:8px 9px 2px;text-align:left"><i>%s</i></td></tr>`+"\n", len(t.Columns), asHTML(r.Label))
			continue
		}
		cells, _ := t.printed(r)
		for j, c := range cells {
			content := asHTML(minusSign(c.main, !left[j]))
			if c.raised() != "" && left[j] {
				content += "<sup>" + c.raised() + "</sup>"
			} else if c.raised() != "" { // of no width, so that the digits stay in line
				content += `<sup style="display:inline-block;width:0;text-align:left;line-height:0">` + c.raised() + "</sup>"
			}
			if c.bracket != "" {
				content += `<br><small>` + minusSign(c.bracket, true) + `</small>`
			}
			entry("td", j, content)
		}
		b.WriteString("</tr>\n")
	}
	return t.framed(b.String()+"</tbody></table></div>", t.marks())
}

// minusSign turns the hyphen before a number into a true minus.
func minusSign(text string, numeric bool) string {
	if numeric && (strings.HasPrefix(text, "-") || strings.HasPrefix(text, "(-")) {
		return strings.Replace(text, "-", "−", 1)
	}
	return text
}
