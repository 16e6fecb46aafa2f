// Package page renders a notebook as one HTML file that needs no script and no network.
package page

import (
	_ "embed"
	"fmt"
	"html"
	"regexp"
	"strings"

	"github.com/yuin/goldmark/parser"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/mathml"
)

//go:embed page.css
var style string

type writer struct {
	dir      string
	ids      parser.IDs
	warnings []string
}

var (
	heading = regexp.MustCompile(`<h([12]) id="([^"]*)">(.*?)</h[12]>`)
	tags    = regexp.MustCompile(`<[^>]*>`)
	links   = regexp.MustCompile(`</?a\b[^>]*>`)
	colours = regexp.MustCompile("\x1b\\[[0-9;]*m")
	sibling = regexp.MustCompile(`href="([\w.-]+)\.ipynb`)
)

// Render returns the page, and a warning for each thing that it could not show.
// The name is the title unless the notebook has a heading. Images are looked for in dir.
func Render(n *ipynb.Notebook, name, dir string) (content []byte, warnings []string) {
	p := &writer{dir: dir, ids: parser.NewContext().IDs()}
	var body, contents strings.Builder
	title, titled := html.EscapeString(name), false
	for _, c := range n.Cells {
		switch source := strings.TrimRight(string(c.Source), "\n"); {
		case c.Type == "markdown":
			text := sibling.ReplaceAllString(p.markdown(source, c.Attachments), `href="$1.html`)
			for _, h := range heading.FindAllStringSubmatch(text, -1) {
				if h[1] == "1" && !titled {
					title, titled = tags.ReplaceAllString(h[3], ""), true
				} else {
					fmt.Fprintf(&contents, `<a href="#%s">%s</a>`, h[2], links.ReplaceAllString(h[3], ""))
				}
			}
			body.WriteString(`<section class="prose">` + text + "</section>\n")
		case c.Type == "code" && source != "":
			prompt := " "
			if c.Count != nil {
				prompt = fmt.Sprint(*c.Count)
			}
			fmt.Fprintf(&body, `<section class="cell" data-prompt="[%s]"><pre class="chroma">%s</pre>`, prompt, highlightCell(source))
			for _, o := range c.Outputs {
				body.WriteString(`<div class="output">` + p.output(o) + "</div>\n")
			}
			body.WriteString("</section>\n")
		}
	}
	var colouring strings.Builder
	_ = formatter.WriteCSS(&colouring, palette) // a builder cannot fail
	return fmt.Appendf(nil, `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>%s</title>
<style>%s%s%s</style></head>
<body><nav>%s</nav><main>
%s</main></body></html>
`, title, &colouring, mathml.Style, style, &contents, &body), p.warnings
}

func preformatted(class, text string) string {
	return `<pre class="` + class + `">` + html.EscapeString(colours.ReplaceAllString(text, "")) + "</pre>"
}

// output shows the richest form that an output has.
func (p *writer) output(o *ipynb.Output) string {
	switch {
	case o.Text != nil && o.Stream == "stderr":
		return preformatted("stderr", string(*o.Text))
	case o.Text != nil:
		return preformatted("stdout", string(*o.Text))
	case o.ErrorValue != nil:
		return preformatted("error", *o.ErrorValue)
	case o.Data.Text("text/html") != "":
		return o.Data.Text("text/html")
	case o.Data.Text("text/markdown") != "":
		return p.markdown(o.Data.Text("text/markdown"), nil)
	case o.Data.Text("image/svg+xml") != "":
		return `<img alt="" src="` + dataURL("image/svg+xml", []byte(o.Data.Text("image/svg+xml"))) + `">`
	}
	for _, kind := range []string{"image/png", "image/jpeg"} {
		if image := o.Data.Text(kind); image != "" {
			return `<img alt="` + html.EscapeString(o.Data.Text("text/plain")) + `" src="data:` + kind + ";base64," + html.EscapeString(image) + `">`
		}
	}
	return preformatted("stdout", o.Data.Text("text/plain"))
}
