package exhibit

import (
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

var latexRunes = sync.OnceValue(func() map[rune]string {
	m := map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '–': "--", '—': "---", '’': "'", '‘': "`", '“': "``", '”': "''",
		'"': `\texttt{"}`, '[': "{[}", ']': "{]}", '*': "{*}", '²': `\textsuperscript{2}`, '³': `\textsuperscript{3}`, '⁺': `\textsuperscript{+}`, '⁻': `\textsuperscript{$-$}`,
		'…': `\dots{}`, '€': `\texteuro{}`, '£': `\pounds{}`, 'ß': `\ss{}`, 'ø': `\o{}`, '½': "1/2", '¹': `\textsuperscript{1}`, '⁴': `\textsuperscript{4}`, '§': `\S{}`, '\u00a0': "~",
	}
	for _, r := range "&%$#_{}" {
		m[r] = `\` + string(r)
	}
	for pair := range strings.FieldsSeq(`<< >> || −- ′' α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu
		ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
		×\times ·\cdot ±\pm ≤\le ≥\ge ≠\ne ≈\approx ∞\infty √\surd ∂\partial →\rightarrow ∫\int †\dagger ∈\in ∑\Sigma ∆\Delta µ\mu ←\leftarrow`) {
		r, size := utf8.DecodeRuneInString(pair)
		m[r] = `\ensuremath{` + pair[size:] + `}`
	}
	for _, r := range "àáâãäåçèéêëìíîïñòóôõöùúûüýÿÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝ" {
		m[r] = string(r) // LaTeX's default input encoding has these
	}
	return m
})

// escapeLaTeX makes text safe for pdflatex. A character it cannot set appears as its code point.
func escapeLaTeX(text string) string {
	var b strings.Builder
	for _, r := range text {
		if known, ok := latexRunes()[r]; ok {
			b.WriteString(known)
		} else if r < utf8.RuneSelf {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "{[U+%04X]}", r)
		}
	}
	return b.String()
}

func asLaTeX(text string) string {
	return styled(text, escapeLaTeX, [2]string{`\textsubscript{`, "}"}, [2]string{`\textsuperscript{`, "}"})
}

const texPointsPerInch = 72.27

// Widths in thousandths of an em of Computer Modern's letters at 10 points.
var (
	lowerWidths = [26]int{500, 556, 444, 556, 444, 306, 500, 556, 278, 306, 528, 278, 833, 556, 500, 556, 528, 392, 394, 389, 556, 528, 722, 528, 528, 444}
	upperWidths = [26]int{750, 708, 722, 764, 681, 653, 785, 750, 361, 514, 778, 625, 917, 750, 778, 681, 778, 736, 556, 722, 750, 750, 1028, 750, 750, 611}
)

func runeWidth(r rune) int {
	switch {
	case 'a' <= r && r <= 'z':
		return lowerWidths[r-'a']
	case 'A' <= r && r <= 'Z':
		return upperWidths[r-'A']
	case '0' <= r && r <= '9', strings.ContainsRune("/*–$", r):
		return 500
	case strings.ContainsRune(".,:;'![]|’", r):
		return 278
	case r == ' ':
		return 370 // with an allowance for the wider space after punctuation
	case strings.ContainsRune("-()", r):
		return 389
	case 'α' <= r && r <= 'ω':
		return 690
	case strings.ContainsRune("—∞→←…", r):
		return 1350
	case r >= utf8.RuneSelf && latexRunes()[r] == "":
		return 5200 // its code point is printed
	}
	return 840
}

// latexWidth is an upper estimate, in points, of the width of text in LaTeX's own font.
func latexWidth(text string, size float64) (width float64) {
	// The fonts of smaller sizes are wider in proportion: by 2.8% at 9 points, and 6.3% at 8.
	em := size * (1 + 0.034*(10-size))
	for _, s := range spans(text) {
		scale := em / 1000
		if s.mark != 0 {
			scale, width = 0.87*scale, width+0.5
		}
		for _, r := range s.text {
			width += scale * float64(runeWidth(r))
		}
	}
	return width
}

// latexParagraph escapes text, and lets a word that is wider than the line break.
func latexParagraph(text string, size, width float64) string {
	set := words(text)
	for i, word := range set {
		parts := []string{word}
		if latexWidth(word, size) > width {
			parts = pieces(word, func(s string) bool { return latexWidth(s, size) <= width/4 })
		}
		set[i] = strings.Join(lists.Map(parts, asLaTeX), `\allowbreak{}`)
	}
	return strings.Join(set, " ")
}

func latexLines(text string, size, width float64) int {
	return len(wrapHard(text, func(s string) bool { return latexWidth(s, size) <= width }))
}

// latexCaption is numbered by LaTeX if there is a label, and by its own title if not.
func (c *Caption) latexCaption(width float64) string {
	if c.label == "" {
		return `\caption*{` + latexParagraph(c.heading(), captionSize, width/3) + "}\n"
	}
	unnumbered := exhibitNumber().ReplaceAllString(c.heading(), "")
	return `\caption{` + latexParagraph(unnumbered, captionSize, width/3) + `}\label{` + c.label + "}\n"
}

func latexNote(note string, width float64) string {
	if note == "" {
		return ""
	}
	return `\par\smallskip\parbox{\linewidth}{` + latexSize(noteFont, leading(noteFont)) + `\raggedright ` + latexParagraph(note, noteFont, width) + "\\par}\n"
}

const captionSize, noteFont = 10, 8

func latexSize(size, leading float64) string {
	return fmt.Sprintf(`\fontsize{%g}{%g}\selectfont`, size, leading)
}

func leading(size float64) float64 { return size + 2 }
