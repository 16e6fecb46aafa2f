package mathml

import (
	"strings"
	"unicode"
)

// table reads pairs of a command's name and its meaning.
func table(pairs string) map[string]string {
	t, fields := map[string]string{}, strings.Fields(pairs)
	for i := 0; i < len(fields); i += 2 {
		t[`\`+fields[i]] = fields[i+1]
	}
	return t
}

var (
	letters = table(`alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ
		lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω
		ell ℓ partial ∂ hbar ℏ`)
	uprights = table(`Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω infty ∞ nabla ∇
		emptyset ∅ top ⊤ dagger † ldots … dots … cdots ⋯ vdots ⋮ ddots ⋱ % % $ $ # # & & _ _`)
	operators = table(`pm ± mp ∓ times × div ÷ cdot ⋅ ast ∗ star ⋆ circ ∘ bullet ∙ otimes ⊗ oplus ⊕ wedge ∧ vee ∨ cap ∩ cup ∪ setminus ∖
		le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ ll ≪ gg ≫ lt < gt > approx ≈ sim ∼ simeq ≃ cong ≅ equiv ≡ propto ∝ perp ⊥ mid ∣ colon :
		in ∈ notin ∉ subset ⊂ subseteq ⊆ supset ⊃ forall ∀ exists ∃ neg ¬ prime ′ to → rightarrow → leftarrow ← gets ← mapsto ↦
		longrightarrow ⟶ leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ Longrightarrow ⟹ implies ⟹ iff ⟺ uparrow ↑ downarrow ↓
		int ∫ iint ∬ oint ∮`)
	// sums take their limits below and above in a display.
	sums   = table(`sum ∑ prod ∏ bigcup ⋃ bigcap ⋂`)
	fences = table(`{ { } } lbrace { rbrace } | ‖ Vert ‖ lVert ‖ rVert ‖ vert | lvert | rvert |
		langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉`)
	accents    = table(`hat ˆ widehat ˆ tilde ˜ widetilde ˜ bar ¯ dot ˙ ddot ¨ check ˇ vec →`)
	spaces     = table(`, 0.167em : 0.222em ; 0.278em ! 0em quad 1em qquad 2em`)
	fenceSizes = table(`big 1.2em Big 1.8em bigg 2.4em Bigg 3em`)
	functions  = strings.Fields(`\ln \log \exp \sin \cos \tan \sinh \cosh \tanh \arctan \det \dim \arg \Pr`)
	limits     = strings.Fields(`\max \min \sup \inf \lim`)
)

// environment is a grid: its fences, and its columns' alignments, which repeat.
type environment struct {
	open, close string
	align       []string
}

var environments = map[string]environment{
	"aligned": {align: []string{"right", "left"}}, "align": {align: []string{"right", "left"}}, "split": {align: []string{"right", "left"}},
	"gathered": {}, "gather": {}, "equation": {}, "matrix": {}, "array": {},
	"cases": {open: "{", align: []string{"left"}}, "pmatrix": {open: "(", close: ")"}, "bmatrix": {open: "[", close: "]"},
}

// alphabet is one of Unicode's mathematical alphabets: where its A, a and 0 lie,
// and the letters that had a place elsewhere before it was made.
type alphabet struct {
	upper, lower, digit rune
	elsewhere           string
}

var alphabets = map[string]alphabet{
	`\mathbb`:     {0x1D538, 0x1D552, 0x1D7D8, "CℂHℍNℕPℙQℚRℝZℤ"},
	`\mathcal`:    {0x1D49C, 0x1D4B6, '0', "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"},
	`\mathbf`:     {0x1D400, 0x1D41A, 0x1D7CE, ""},
	`\boldsymbol`: {0x1D468, 0x1D482, 0x1D7CE, ""},
	`\mathit`:     {0x1D434, 0x1D44E, '0', "hℎ"},
	`\mathsf`:     {0x1D5A0, 0x1D5BA, 0x1D7E2, ""},
	`\mathtt`:     {0x1D670, 0x1D68A, 0x1D7F6, ""},
	`\mathrm`:     {'A', 'a', '0', ""},
}

func (a alphabet) spell(text string) string {
	return strings.Map(func(r rune) rune {
		if _, after, ok := strings.Cut(a.elsewhere, string(r)); ok && r < unicode.MaxASCII {
			return []rune(after)[0]
		}
		switch {
		case 'A' <= r && r <= 'Z':
			return a.upper + r - 'A'
		case 'a' <= r && r <= 'z':
			return a.lower + r - 'a'
		case '0' <= r && r <= '9':
			return a.digit + r - '0'
		}
		return r
	}, text)
}
