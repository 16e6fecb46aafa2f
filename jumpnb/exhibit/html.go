package exhibit

import (
	"fmt"
	"strings"
)

// framed sets a body between its title and its note. Styles are inline, since
// a notebook that is not trusted drops style sheets. The classes keep MathJax
// from reading a user's dollar signs.
func (c *Caption) framed(body string) string {
	title, note := asHTML(c.Title), asHTML(c.note())
	if c.Simulated {
		title += ` <span style="color:#b34700">` + simulatedMark + `</span>`
	}
	if c.Notice != "" {
		body, note = `<div style="border-left:3px solid #999;padding:4px 10px">`+asHTML(c.Notice)+`</div>`, ""
	}
	return `<div class="tex2jax_ignore mathjax_ignore" style="margin:8px 0"><div style="font-weight:600;margin-bottom:6px">` + title + "</div>\n" + body +
		"\n" + `<div style="font-size:85%;opacity:.8;margin-top:6px;max-width:60em">` + note + "</div></div>\n"
}

func (t *Table) html() string {
	var b strings.Builder
	left := t.words()
	entry := func(tag string, j int, content string) {
		side := "right;white-space:nowrap"
		if left[j] {
			side = "left"
		} else if tag == "th" {
			side = "right"
		}
		fmt.Fprintf(&b, `<%s style="padding:2px 9px;vertical-align:top;text-align:%s">%s</%s>`, tag, side, content, tag)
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
		lines := t.lines(r)
		for j, text := range lines[0] {
			content := asHTML(minusSign(text, !left[j]))
			if len(lines) > 1 && lines[1][j] != "" {
				content += `<br><small>` + minusSign(lines[1][j], true) + `</small>`
			}
			entry("td", j, content)
		}
		b.WriteString("</tr>\n")
	}
	return t.framed(b.String() + "</tbody></table></div>")
}

// minusSign turns the hyphen before a number into a true minus.
func minusSign(text string, numeric bool) string {
	if numeric && (strings.HasPrefix(text, "-") || strings.HasPrefix(text, "(-")) {
		return strings.Replace(text, "-", "−", 1)
	}
	return text
}
