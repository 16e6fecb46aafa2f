package mathml

import (
	"encoding/xml"
	"regexp"
	"strings"
	"testing"
)

var noise = regexp.MustCompile(` [a-z]+="[^"]*"|</?(math|mrow)\b[^>]*>|</?m[ino]\b[^>]*>`)

func TestConvert(t *testing.T) {
	for tex, want := range map[string]string{
		`\sigma_{1,t}^2`:             "<msubsup>σ1,t2</msubsup>",
		`x^23`:                       "<msup>x2</msup>3",
		`\frac12 - \sqrt[3]{y}`:      "<mfrac>12</mfrac>−<mroot>y3</mroot>",
		`\sum_{j=0}^\infty`:          "<munderover>∑j=0∞</munderover>",
		`\mathbb{E}^\mathbb{Q}[a<b]`: "<msup>𝔼ℚ</msup>[a&lt;b]",
		`\left\{ f' \right.`:         "{<msup>f′</msup>",
		`\text{if 5\% {a}}`:          "<mtext>if\u00a05%\u00a0{a}</mtext>",
		`\hat\lambda`:                "<mover>λˆ</mover>",
		`\begin{cases} 1 & x \\[2pt] 0 & y \end{cases}`: "{<mtable><mtr><mtd>1</mtd><mtd>x</mtd></mtr><mtr><mtd>0</mtd><mtd>y</mtd></mtr></mtable>",
	} {
		got, err := Convert(tex, true)
		if got = noise.ReplaceAllString(got, ""); err != nil || got != want {
			t.Errorf("%s gives %s, %v; want %s", tex, got, err, want)
		}
	}
}

func TestNamesWhatItCannotSet(t *testing.T) {
	for tex, want := range map[string]string{
		`\newcommand{a}`: `\newcommand`, `{x`: "missing }", `x}`: "unexpected }", `\frac{1}`: "argument", `\left( x`: `\right`, `\begin{tikz}`: "tikz",
	} {
		if _, err := Convert(tex, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", tex, err, want)
		}
	}
}

func FuzzGivesWellFormedXML(f *testing.F) {
	f.Add(`\begin{aligned} a &= \left(\frac{b}{c}\right)^2 \\ &< \text{"<d>"} \end{aligned}`)
	f.Fuzz(func(t *testing.T, tex string) {
		math, err := Convert(tex, false)
		printable := !strings.ContainsFunc(tex, func(r rune) bool { return r < ' ' || r > '~' })
		if err == nil && printable && xml.Unmarshal([]byte(math), new(struct{})) != nil {
			t.Errorf("%q gives %s", tex, math)
		}
	})
}
