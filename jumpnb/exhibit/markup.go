package exhibit

import (
	"html"
	"regexp"
	"strings"
	"sync"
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

// pattern is compiled when it is first used, since every cell runs every initialiser.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var script = pattern(`[_^]\{[^{}]*\}`)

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
		for _, at := range script().FindAllStringIndex(text, -1) {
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

func superscript(text string) string {
	if text == "" {
		return ""
	}
	return "^{" + text + "}"
}

var (
	word = pattern(`(?:[_^]\{[^{}]*\}|\S)+`)
	// exhibitNumber is how a paper's title starts, as in "Table II. " or "Figure C.1. ".
	exhibitNumber = pattern(`^(Table|Figure) [A-Z0-9.]+\. `)
)

// words splits text at the spaces outside its scripts.
func words(text string) []string { return word().FindAllString(text, -1) }

// wrap breaks text at spaces into lines that fit.
func wrap(text string, fits func(string) bool) (lines []string) {
	for _, word := range words(text) {
		if last := len(lines) - 1; last >= 0 && fits(lines[last]+" "+word) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

var atom = pattern(`[_^]\{[^{}]*\}|.`)

// pieces cuts a word, such as a long file name, into parts that fit.
func pieces(word string, fits func(string) bool) (parts []string) {
	if fits(word) {
		return []string{word}
	}
	for _, a := range atom().FindAllString(word, -1) {
		if last := len(parts) - 1; last >= 0 && fits(parts[last]+a) {
			parts[last] += a
		} else {
			parts = append(parts, a)
		}
	}
	return parts
}

// wrapHard is wrap for a fixed width: it also cuts a word that is too long for a line.
func wrapHard(text string, fits func(string) bool) (lines []string) {
	for _, line := range wrap(text, fits) {
		lines = append(lines, pieces(line, fits)...)
	}
	return lines
}
