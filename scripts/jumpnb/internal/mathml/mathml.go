// Package mathml turns the LaTeX of ordinary equations into MathML, which
// browsers set with no script and no network.
package mathml

import (
	"cmp"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Convert returns a math element, or an error naming what it does not know.
func Convert(tex string, display bool) (string, error) {
	p := &parser{rest: tex}
	rows := p.grid(environment{})
	if p.peek() != "" {
		p.fail("unexpected %s", p.peek())
	}
	mode := "inline"
	if display {
		mode = "block"
	}
	return fmt.Sprintf(`<math display="%s" alttext="%s">%s</math>`, mode, html.EscapeString(strings.Join(strings.Fields(tex), " ")), rows), p.err
}

type parser struct {
	rest string
	font *alphabet
	err  error
}

// fail records the first error and ends the input, which unwinds the parser.
func (p *parser) fail(format string, args ...any) {
	p.rest, p.err = "", cmp.Or(p.err, fmt.Errorf(format, args...))
}

var (
	token  = regexp.MustCompile(`^(?s:\\[A-Za-z]+|\\.|.)`)
	digits = regexp.MustCompile(`^\d*(\.\d+)?`)
	rowGap = regexp.MustCompile(`^\[[\d.]+\w+\]`)
)

func (p *parser) peek() string {
	p.rest = strings.TrimSpace(p.rest)
	return token.FindString(p.rest)
}

func (p *parser) next() string {
	t := p.peek()
	p.rest = p.rest[len(t):]
	return t
}

func (p *parser) expect(want string) {
	if p.next() != want {
		p.fail("missing %s", want)
	}
}

func tag(name, attributes string, content ...string) string {
	return "<" + strings.TrimSpace(name+" "+attributes) + ">" + strings.Join(content, "") + "</" + name + ">"
}

func leaf(name, attributes, text string) string {
	return tag(name, attributes, html.EscapeString(text))
}

func space(width string) string { return tag("mspace", `width="`+width+`"`) }

// row reads up to the end of the enclosing group or grid cell, or to one of the further stops.
func (p *parser) row(stops ...string) string {
	var parts []string
	for stops = append(stops, "", "}", "&", `\\`, `\end`, `\right`); !slices.Contains(stops, p.peek()); {
		if t := p.peek(); t == `\displaystyle` || t == `\textstyle` {
			p.next()
			parts = append(parts, tag("mstyle", fmt.Sprintf(`displaystyle="%t"`, t == `\displaystyle`), p.row(stops...)))
			break
		}
		// A sign that follows a relation, a bracket or another sign has no space after it.
		if t := p.peek(); (t == "-" || t == "+") && len(parts) > 0 && opensOperand.MatchString(parts[len(parts)-1]) {
			parts = append(parts, strings.Replace(p.scripted(), "<mo", `<mo form="prefix"`, 1))
			continue
		}
		parts = append(parts, p.scripted())
	}
	return tag("mrow", "", parts...)
}

var opensOperand = regexp.MustCompile(`^<mo[^>]*>([-=(\[{,;≈≤≥∼≡→×⋅]|&[lg]t;)</mo>$|^<mspace[^>]*></mspace>$`)

// scripted reads an atom with its primes, subscript and superscript.
func (p *parser) scripted() string {
	first, base := p.peek(), "<mrow></mrow>"
	if first != "^" && first != "_" {
		base = p.atom(true)
	}
	var sub, sup string
	for more := true; more; {
		switch p.peek() {
		case "'":
			p.next()
			sup += leaf("mo", "", "′")
		case "^":
			p.next()
			sup += p.atom(false)
		case "_":
			p.next()
			sub += p.atom(false)
		case `\limits`, `\nolimits`:
			p.next()
		default:
			more = false
		}
	}
	names := [3]string{"msub", "msup", "msubsup"}
	if sums[first] != "" || slices.Contains(limits, first) || first == `\underbrace` || first == `\overbrace` {
		names = [3]string{"munder", "mover", "munderover"}
	}
	switch {
	case sub != "" && sup != "":
		base = tag(names[2], "", base, tag("mrow", "", sub), tag("mrow", "", sup))
	case sub != "":
		base = tag(names[0], "", base, tag("mrow", "", sub))
	case sup != "":
		base = tag(names[1], "", base, tag("mrow", "", sup))
	}
	if (slices.Contains(functions, first) || first == `\operatorname`) && !strings.ContainsAny(p.peek(), "([") {
		base += space("0.167em")
	}
	return base
}

// atom reads a symbol, a group or a command with its arguments. An argument takes one digit only.
func (p *parser) atom(wholeNumber bool) string {
	t := p.next()
	switch {
	case t == "" || t == "}" || t == "&" || t == "^" || t == "_":
		p.fail("an argument is missing")
		return ""
	case t == "{":
		defer p.expect("}")
		return p.row()
	case t[0] == '\\':
		return p.command(t)
	case t == "~":
		return space("0.25em")
	case unicode.IsDigit(rune(t[0])):
		if wholeNumber {
			more := digits.FindString(p.rest)
			t, p.rest = t+more, p.rest[len(more):]
		}
		return leaf("mn", "", p.spell(t))
	case unicode.IsLetter([]rune(t)[0]) && p.font != nil:
		return leaf("mi", `mathvariant="normal"`, p.spell(t))
	case unicode.IsLetter([]rune(t)[0]):
		return leaf("mi", "", t)
	case strings.Contains("()[]|/.!", t):
		return bracket(t)
	}
	return leaf("mo", "", strings.NewReplacer("-", "−", "*", "∗", "'", "′").Replace(t))
}

func bracket(text string) string { return leaf("mo", `stretchy="false" lspace="0" rspace="0"`, text) }

func (p *parser) spell(text string) string {
	if p.font == nil {
		return text
	}
	return p.font.spell(text)
}

// text reads a group as it stands.
func (p *parser) text() string {
	p.expect("{")
	for i, depth := 0, 1; i < len(p.rest); i++ {
		switch p.rest[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				text := p.rest[:i]
				p.rest = p.rest[i+1:]
				return textEscapes.Replace(text)
			}
		}
	}
	p.fail("missing }")
	return ""
}

var textEscapes = strings.NewReplacer(`\%`, "%", `\_`, "_", `\&`, "&", `\$`, "$", `\#`, "#", `\,`, "\u2009", `\ `, "\u00a0", " ", "\u00a0", "~", "\u00a0")

func (p *parser) fence(attributes string) string {
	t := p.next()
	if t == "." {
		return ""
	}
	if t = cmp.Or(fences[t], t); t == "" || t[0] == '\\' {
		p.fail("%s is no bracket", t)
	}
	return leaf("mo", attributes+` stretchy="true" symmetric="true" lspace="0" rspace="0"`, t)
}

func (p *parser) command(name string) string {
	argument := func() string { return tag("mrow", "", p.atom(false)) }
	if font, ok := alphabets[name]; ok {
		defer func(outer *alphabet) { p.font = outer }(p.font)
		p.font = &font
		return argument()
	}
	switch size := fenceSizes[strings.TrimRight(name, "lrm")]; {
	case letters[name] != "":
		return leaf("mi", "", letters[name])
	case uprights[name] != "":
		return leaf("mi", `mathvariant="normal"`, uprights[name])
	case operators[name] != "" || sums[name] != "":
		return leaf("mo", `stretchy="false"`, operators[name]+sums[name])
	case fences[name] != "":
		return bracket(fences[name])
	case accents[name] != "":
		// With accent="true", Chromium sinks the mark into a capital, and a bar vanishes.
		return tag("mover", "", argument(), leaf("mo", `stretchy="false" style="math-depth:0"`, accents[name]))
	case spaces[name] != "" || strings.TrimSpace(name) == `\`:
		return space(cmp.Or(spaces[name], "0.25em"))
	case size != "":
		return p.fence(`minsize="` + size + `" maxsize="` + size + `"`)
	case slices.Contains(functions, name):
		return leaf("mo", `lspace="0.1em" rspace="0"`, name[1:])
	case slices.Contains(limits, name):
		return leaf("mo", `movablelimits="true" lspace="0.1em" rspace="0.1em"`, name[1:])
	}
	switch name {
	case `\frac`:
		return tag("mfrac", "", argument(), argument())
	case `\tfrac`, `\dfrac`:
		return tag("mfrac", fmt.Sprintf(`displaystyle="%t"`, name == `\dfrac`), argument(), argument())
	case `\binom`:
		return tag("mrow", "", leaf("mo", "", "("), tag("mfrac", `linethickness="0"`, argument(), argument()), leaf("mo", "", ")"))
	case `\sqrt`:
		if p.peek() != "[" {
			return tag("msqrt", "", argument())
		}
		p.next()
		index := p.row("]")
		p.expect("]")
		return tag("mroot", "", argument(), index)
	case `\text`, `\textrm`, `\mbox`, `\textit`, `\textbf`, `\texttt`:
		style := map[string]string{`\textit`: "font-style:italic", `\textbf`: "font-weight:bold", `\texttt`: "font-family:monospace"}[name]
		return leaf("mtext", `style="`+style+`"`, p.text())
	case `\operatorname`:
		p.rest = strings.TrimPrefix(p.rest, "*")
		return leaf("mo", `lspace="0.1em" rspace="0"`, p.text())
	case `\tag`:
		return space("2em") + leaf("mtext", "", "("+p.text()+")")
	case `\label`:
		p.text()
		return ""
	case `\nonumber`, `\notag`:
		return ""
	case `\overline`:
		return tag("mrow", `style="border-top:.06em solid;padding-top:.12em"`, argument())
	case `\underline`:
		return tag("mrow", `style="border-bottom:.06em solid;padding-bottom:.12em"`, argument())
	case `\underbrace`:
		return tag("munder", "", argument(), leaf("mo", `stretchy="true"`, "⏟"))
	case `\overbrace`:
		return tag("mover", "", argument(), leaf("mo", `stretchy="true"`, "⏞"))
	case `\overset`, `\stackrel`:
		above := argument()
		return tag("mover", "", argument(), above)
	case `\underset`:
		below := argument()
		return tag("munder", "", argument(), below)
	case `\middle`:
		return space("0.2em") + p.fence("") + space("0.2em")
	case `\left`:
		open, inside := p.fence(""), p.row()
		p.expect(`\right`)
		return tag("mrow", "", open, inside, p.fence(""))
	case `\begin`:
		return p.environment()
	}
	p.fail("unknown command %s", name)
	return ""
}

func (p *parser) environment() string {
	name := p.text()
	e, ok := environments[strings.TrimSuffix(name, "*")]
	if !ok {
		p.fail("unknown environment %s", name)
	}
	if name == "array" {
		for _, column := range p.text() {
			if side := map[rune]string{'l': "left", 'c': "center", 'r': "right"}[column]; side != "" {
				e.align = append(e.align, side)
			}
		}
	}
	grid := p.grid(e)
	if p.expect(`\end`); p.text() != name {
		p.fail(`missing \end{%s}`, name)
	}
	return tag("mrow", "", leaf("mo", "", e.open), grid, leaf("mo", "", e.close))
}

// grid reads cells between & and rows between \\. A single cell needs no table.
func (p *parser) grid(e environment) string {
	var rows, cells []string
	equations := slices.Equal(e.align, environments["aligned"].align)
	for {
		content, class := p.row(), "center"
		end := p.peek()
		if rows == nil && cells == nil && end != "&" && end != `\\` {
			return content
		}
		if e.align != nil {
			class = e.align[len(cells)%len(e.align)]
		}
		if equations {
			// The empty operand gives a leading = or + its spaces.
			if class += " tight"; len(cells)%2 == 1 {
				content = strings.Replace(content, "<mrow>", "<mrow><mi></mi>", 1)
			}
		}
		if cells = append(cells, tag("mtd", `class="`+class+`"`, content)); end != "&" {
			rows, cells = append(rows, tag("mtr", "", cells...)), nil
		}
		if end != "&" && end != `\\` {
			return tag("mtable", fmt.Sprintf(`displaystyle="%t"`, e.open == ""), rows...)
		}
		p.next()
		p.rest = rowGap.ReplaceAllString(p.rest, "")
	}
}

// Style is the CSS that the elements need.
const Style = `math{font-family:"Latin Modern Math","STIX Two Math","Cambria Math","Noto Sans Math",math;font-size:1.08em}
mtd{padding:.3em .5em}
mtd.left{text-align:left;text-align:-webkit-left}
mtd.right{text-align:right;text-align:-webkit-right}
mtd.tight{padding:.35em 0}
mtd.tight.right:not(:first-child){padding-left:2em}
`
