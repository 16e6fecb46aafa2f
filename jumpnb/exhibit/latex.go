package exhibit

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

var latexRunes = func() map[rune]string {
	m := map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '–': "--", '—': "---", '’': "'", '‘': "`", '“': "``", '”': "''",
		'"': `\texttt{"}`, '[': "{[}", ']': "{]}", '*': "{*}", '²': `\textsuperscript{2}`, '³': `\textsuperscript{3}`, '⁺': `\textsuperscript{+}`, '⁻': `\textsuperscript{$-$}`,
		'…': `\dots{}`, '€': `\texteuro{}`, '£': `\pounds{}`, 'ß': `\ss{}`, 'ø': `\o{}`, '\u00a0': "~",
	}
	for _, r := range "&%$#_{}" {
		m[r] = `\` + string(r)
	}
	for pair := range strings.FieldsSeq(`<< >> || −- ′' α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu
		ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
		×\times ·\cdot ±\pm ≤\le ≥\ge ≠\ne ≈\approx ∞\infty √\surd ∂\partial →\rightarrow ∫\int †\dagger`) {
		r, size := utf8.DecodeRuneInString(pair)
		m[r] = `\ensuremath{` + pair[size:] + `}`
	}
	for _, r := range "àáâãäåçèéêëìíîïñòóôõöùúûüýÿÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝ" {
		m[r] = string(r) // LaTeX's default input encoding has these
	}
	return m
}()

// escapeLaTeX makes text safe for pdflatex. A character it cannot set appears as its code point.
func escapeLaTeX(text string) string {
	var b strings.Builder
	for _, r := range text {
		if known, ok := latexRunes[r]; ok {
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

const (
	// A float holds about floatLines lines with its note; a longer table runs over pages.
	floatLines = 64
	// A column of words with an entry over wrapWidth characters is set as a paragraph.
	wrapWidth = 44
)

func (t *Table) latex() string {
	caption := `\caption*{` + asLaTeX(t.heading()) + "}"
	if t.Notice != "" {
		return "% Needs \\usepackage{caption}\n\\begin{table}[htbp]\n" + caption + "\n" + asLaTeX(t.Notice) + "\n\\end{table}\n"
	}
	left, widest := t.words(), make([]int, len(t.Columns))
	line := func(entries []string) string {
		set := make([]string, len(entries))
		for j, e := range entries {
			set[j], widest[j] = asLaTeX(minusSign(e, !left[j])), max(widest[j], utf8.RuneCountInString(Plain(e)))
		}
		return strings.Join(set, " & ") + ` \\` + "\n"
	}
	head, body := "\\toprule\n"+line(t.Columns)+"\\midrule\n", ""
	for _, r := range t.Rows {
		if r.Panel {
			body += fmt.Sprintf("\\addlinespace\\multicolumn{%d}{l}{\\itshape %s} \\\\\n", len(t.Columns), asLaTeX(r.Label))
			continue
		}
		for _, entries := range t.lines(r) {
			body += line(entries)
		}
	}
	layout := ""
	for j := range t.Columns {
		switch {
		case !left[j]:
			layout += "r"
		case widest[j] > wrapWidth:
			layout += `p{0.42\linewidth}`
		default:
			layout += "l"
		}
	}
	note := `\parbox{\linewidth}{\footnotesize ` + asLaTeX(t.note()) + "}\n"
	if strings.Count(body, "\n") > floatLines {
		return "% Needs \\usepackage{booktabs,caption,longtable}\n{\\scriptsize\\setlength{\\tabcolsep}{3pt}\n\\begin{longtable}{" + layout + "}\n" + caption + "\\\\\n" + head +
			"\\endhead\n" + body + "\\bottomrule\n\\end{longtable}\n\\noindent" + note + "}\n"
	}
	// The table is scaled down only if it is wider than the text, or leaves no room on the page for its note.
	room := max(0.92-float64(len(t.note()))/6000, 0.5)
	return "% Needs \\usepackage{booktabs,caption,graphicx}\n\\begin{table}[htbp]\n\\centering\n" + caption + "\n\\sbox0{\\small\\begin{tabular}{" + layout + "}\n" + head + body +
		"\\bottomrule\n\\end{tabular}}\n" +
		"\\ifdim\\wd0>\\linewidth\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\n" +
		fmt.Sprintf("\\ifdim\\dimexpr\\ht0+\\dp0\\relax>%.2[1]f\\textheight\\sbox0{\\resizebox*{!}{%.2[1]f\\textheight}{\\usebox0}}\\fi\n", room) +
		"\\usebox0\\par\\smallskip\n" + note + "\\end{table}\n"
}
