package page

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"mime"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/alecthomas/chroma/v2"
	chromahtml "github.com/alecthomas/chroma/v2/formatters/html"
	"github.com/alecthomas/chroma/v2/lexers"
	"github.com/alecthomas/chroma/v2/styles"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	goldhtml "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/mathml"
)

var (
	// codeOrMath finds equations as Jupyter does: before Markdown sees them, and never in code.
	codeOrMath = regexp.MustCompile("(?s)```.*?```|``.*?``|`[^`]*`|\\\\\\$" +
		`|\$\$(.+?)\$\$|(\\begin\{[a-z]+\*?\}.*?\\end\{(?:align|equation|gather)\*?\})|\$((?:\\.|[^$\\\n]|\n[^\n$])+?)\$`)
	placeholder = regexp.MustCompile(`\x{E000}(\d+)\x{E001}`)
	fenced      = regexp.MustCompile(`(?s)<pre><code class="language-([\w+-]+)">(.*?)</code></pre>`)
)

// markdown renders a cell. Its headings join the table of contents.
func (p *writer) markdown(source string, attachments map[string]ipynb.Bundle) string {
	var equations []string
	source = codeOrMath.ReplaceAllStringFunc(source, func(match string) string {
		m := codeOrMath.FindStringSubmatch(match)
		if m == nil || m[1]+m[2]+m[3] == "" {
			return match
		}
		equations = append(equations, p.equation(m[1]+m[2]+m[3], m[3] == ""))
		return fmt.Sprintf("\uE000%d\uE001", len(equations)-1)
	})
	md := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithParserOptions(parser.WithAutoHeadingID()), goldmark.WithRendererOptions(goldhtml.WithUnsafe()))
	document := md.Parser().Parse(text.NewReader([]byte(source)), parser.WithContext(parser.NewContext(parser.WithIDs(p.ids))))
	_ = ast.Walk(document, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if image, ok := n.(*ast.Image); ok && entering {
			image.Destination = []byte(p.embedded(string(image.Destination), attachments))
		}
		return ast.WalkContinue, nil
	})
	var b bytes.Buffer
	_ = md.Renderer().Render(&b, []byte(source), document) // a buffer cannot fail
	rendered := fenced.ReplaceAllStringFunc(b.String(), func(block string) string {
		m := fenced.FindStringSubmatch(block)
		return `<pre class="chroma">` + highlight(html.UnescapeString(m[2]), m[1]) + "</pre>"
	})
	return placeholder.ReplaceAllStringFunc(rendered, func(mark string) string {
		if i, err := strconv.Atoi(placeholder.FindStringSubmatch(mark)[1]); err == nil && i < len(equations) {
			return equations[i]
		}
		return mark
	})
}

func (p *writer) equation(tex string, display bool) string {
	math, err := mathml.Convert(tex, display)
	if err != nil {
		p.warnings = append(p.warnings, fmt.Sprintf("the equation %q is shown as its source: %v", strings.Join(strings.Fields(tex), " "), err))
		math = "<code>" + html.EscapeString(tex) + "</code>"
	}
	if display {
		return `<span class="equation">` + math + "</span>"
	}
	return math
}

// embedded returns an image's address as its content, if it is an attachment or a file.
func (p *writer) embedded(address string, attachments map[string]ipynb.Bundle) string {
	if name, ok := strings.CutPrefix(address, "attachment:"); ok {
		for kind := range attachments[name] {
			return "data:" + kind + ";base64," + strings.TrimSpace(attachments[name].Text(kind))
		}
	}
	if kind := mime.TypeByExtension(filepath.Ext(address)); strings.HasPrefix(kind, "image/") {
		if content, err := os.ReadFile(filepath.Join(p.dir, address)); err == nil {
			return dataURL(kind, content)
		}
	}
	if !strings.HasPrefix(address, "data:") {
		p.warnings = append(p.warnings, "the image "+address+" is not a file beside the notebook, so the page leaves it out")
	}
	return address
}

func dataURL(kind string, content []byte) string {
	return "data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(content)
}

var (
	formatter = chromahtml.New(chromahtml.WithClasses(true), chromahtml.PreventSurroundingPre(true))
	palette   = styles.Get("github")
	special   = regexp.MustCompile(`(?m)^[%!].+$`)
)

func highlight(code, language string) string {
	lexer := lexers.Get(language)
	if lexer == nil {
		return html.EscapeString(code)
	}
	var b strings.Builder
	tokens, err := chroma.Coalesce(lexer).Tokenise(nil, code)
	if err != nil || formatter.Format(&b, palette, tokens) != nil {
		return html.EscapeString(code)
	}
	return b.String()
}

// highlightCell sets GoNB's % and ! lines apart from the Go around them.
func highlightCell(code string) string {
	var b strings.Builder
	done := 0
	for _, line := range special.FindAllStringIndex(code, -1) {
		b.WriteString(highlight(code[done:line[0]], "go") + `<span class="special">` + html.EscapeString(code[line[0]:line[1]]) + "</span>")
		done = line[1]
	}
	return b.String() + highlight(code[done:], "go")
}
