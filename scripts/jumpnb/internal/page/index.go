package page

import (
	"bytes"
	"fmt"
	"html"
	"net/url"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
)

// Listing is an executed notebook, and the exhibits in the folder of its name.
type Listing struct {
	Name     string
	Notebook *ipynb.Notebook
	Files    []Exhibit
}

// Exhibit is a file name without its extensions.
type Exhibit struct {
	Name    string
	Formats []string
}

const indexMark = `<meta name="generator" content="jumpnb index">`

// IsIndex reports whether Index wrote a page.
func IsIndex(content []byte) bool { return bytes.Contains(content, []byte(indexMark)) }

const indexStyle = `body{padding-left:0!important}
.files{display:grid;grid-template-columns:repeat(auto-fill,minmax(210px,1fr));gap:6px 14px;margin:12px 0;font:13.5px/1.4 system-ui,"Liberation Sans",sans-serif}
.files img{display:block;width:100%;height:150px;object-fit:contain;border:1px solid #e3e6ea;border-radius:4px}
.failed{color:#c0392b}`

// Index returns a page that links to each notebook and exhibit.
func Index(listings []Listing) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">%s
<title>jumpnb</title>
<style>%s%s</style></head>
<body><main><h1>Notebooks and exhibits</h1>
`, indexMark, style, indexStyle)
	for _, l := range listings {
		fmt.Fprintf(&b, `<h2><a href="%s.html">%s</a></h2><p><a href="%[1]s.ipynb">%[3]s.ipynb</a>`, link(l.Name), html.EscapeString(l.title()), html.EscapeString(l.Name))
		if failed := l.failures(); failed > 0 {
			fmt.Fprintf(&b, ` <span class="failed">Cells that failed: %d</span>`, failed)
		}
		b.WriteString("</p>\n")
		l.writeFiles(&b, true)
		l.writeFiles(&b, false)
	}
	return append(b.Bytes(), "</main></body></html>\n"...)
}

func link(name string) string { return "./" + html.EscapeString(url.PathEscape(name)) }

func (l Listing) writeFiles(b *bytes.Buffer, figures bool) {
	var items strings.Builder
	for _, e := range l.Files {
		if slices.Contains(e.Formats, "png") != figures {
			continue
		}
		stem := link(l.Name) + link(e.Name)[1:]
		if items.WriteString("<div>"); figures {
			fmt.Fprintf(&items, `<a href="%[1]s.png"><img loading="lazy" alt="" src="%[1]s.png"></a>`, stem)
		}
		items.WriteString(html.EscapeString(e.Name) + ":")
		for _, format := range e.Formats {
			fmt.Fprintf(&items, ` <a href="%s.%s">%[2]s</a>`, stem, format)
		}
		items.WriteString("</div>\n")
	}
	if items.Len() > 0 {
		fmt.Fprintf(b, "<div class=\"files\">%s</div>\n", &items)
	}
}

func (l Listing) title() string {
	for _, c := range l.Notebook.Cells {
		first, _, _ := strings.Cut(string(c.Source), "\n")
		if title, isHeading := strings.CutPrefix(first, "# "); isHeading && c.Type == "markdown" {
			return strings.ReplaceAll(title, "*", "")
		}
	}
	return l.Name
}

func (l Listing) failures() (n int) {
	for _, c := range l.Notebook.Code() {
		if slices.ContainsFunc(c.Outputs, func(o *ipynb.Output) bool { return o.ErrorValue != nil }) {
			n++
		}
	}
	return n
}
