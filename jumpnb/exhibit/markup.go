package exhibit

import (
	"html"
	"regexp"
	"strings"
	"unicode"
)

// joiner, between a mark and its brace, keeps them from being markup.
const joiner = "\u2060"

// Literal protects text from a user, such as a column name, from being read as a sub- or superscript.
func Literal(text string) string {
	return strings.NewReplacer("_{", "_"+joiner+"{", "^{", "^"+joiner+"{").Replace(text)
}

// span is a run of text on the line (mark 0), below it ('_') or above it ('^').
type span struct {
	text string
	mark byte
}

var script = regexp.MustCompile(`[_^]\{[^{}]*\}`)

func spans(text string) (out []span) {
	clean := func(s string) string {
		return strings.Map(func(r rune) rune {
			switch {
			case r == '\u2060':
				return -1
			case unicode.IsControl(r):
				return ' '
			}
			return r
		}, s)
	}
	last := 0
	if strings.Contains(text, "{") {
		for _, at := range script.FindAllStringIndex(text, -1) {
			out = append(out, span{clean(text[last:at[0]]), 0}, span{clean(text[at[0]+2 : at[1]-1]), text[at[0]]})
			last = at[1]
		}
	}
	return append(out, span{clean(text[last:]), 0})
}

// styled escapes the text and sets its scripts between the given tags.
func styled(text string, escape func(string) string, sub, sup [2]string) string {
	var b strings.Builder
	for _, s := range spans(text) {
		var tags [2]string
		switch s.mark {
		case '_':
			tags = sub
		case '^':
			tags = sup
		}
		b.WriteString(tags[0] + escape(s.text) + tags[1])
	}
	return b.String()
}

var (
	subTags, supTags = [2]string{"<sub>", "</sub>"}, [2]string{"<sup>", "</sup>"}
	markdownEscapes  = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`, "$", `\$`, "~", `\~`, "&", "&amp;", "<", "&lt;", ">", "&gt;")
)

// Plain spells sub- and superscripts for a terminal: x_{a} becomes x_a.
func Plain(text string) string {
	return styled(text, func(s string) string { return s }, [2]string{"_"}, [2]string{"^"})
}

func asHTML(text string) string     { return styled(text, html.EscapeString, subTags, supTags) }
func asMarkdown(text string) string { return styled(text, markdownEscapes.Replace, subTags, supTags) }
