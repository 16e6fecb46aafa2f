package mle

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Doubt is one reason to read a fit with care.
type Doubt struct {
	// Brief is a few words, such as "not converged", and Text is the whole sentence.
	Brief, Text string
	// Params names the parameters that it concerns, if it does not concern the whole fit.
	Params []string
	// Minor says that it leaves the reading of the other estimates as it is.
	Minor bool
}

// SetAside is the Brief of the doubt that gives the reason why the model rejected some searches.
const SetAside = "collapsed maxima set aside"

// AddDoubt adds a doubt's sentence to Remarks, and keeps the rest of it for Concerns.
func (r *Result) AddDoubt(d Doubt) {
	r.Remarks, r.Explained = append(slices.Clip(r.Remarks), d.Text), append(slices.Clip(r.Explained), d)
}

// Doubts returns a sentence for each reason to read the estimates with care.
func (r *Result) Doubts() (sentences []string) {
	for _, d := range r.Concerns() {
		sentences = append(sentences, d.Text)
	}
	return sentences
}

// Concerns is Doubts, with the few words and the parameters of each.
func (r *Result) Concerns() (doubts []Doubt) {
	if !r.Converged {
		doubts = append(doubts, Doubt{Brief: "not converged", Text: "Not converged: " + r.Reason + "."})
	}
	if r.Fragile {
		const text = "Fragile: %d of %d starts reached this maximum, and more starts may find a higher one."
		doubts = append(doubts, Doubt{Brief: "fragile maximum", Text: fmt.Sprintf(text, r.Reached, r.Starts)})
	}
	if limit, _ := r.Restrictions.Cap(); r.Capped {
		text := fmt.Sprintf("The long-run jump intensity is at its cap of %v a day.", limit)
		doubts = append(doubts, Doubt{Brief: "intensity at its cap", Text: text})
	}
	doubts = r.appendStatus(doubts, AtBound, "At a bound")
	doubts = r.appendStatus(doubts, AtLimit, "At a limit of the search, not of the theory")
	// Away from a maximum, the curvature says nothing about identification.
	if r.Converged {
		doubts = r.appendStatus(doubts, Flat, "Not identified")
	}
	for _, text := range r.Remarks {
		doubt := Doubt{Brief: "see the remark", Text: text}
		if i := slices.IndexFunc(r.Explained, func(d Doubt) bool { return d.Text == text }); i >= 0 {
			doubt = r.Explained[i]
		}
		doubts = append(doubts, doubt)
	}
	if len(r.Rivals) > 0 {
		side := "lower"
		if r.Rivals[0].LogLik > r.LogLik {
			side = "higher"
		}
		text := fmt.Sprintf("There is another, %s maximum at log-likelihood %.2f.", side, r.Rivals[0].LogLik)
		doubts = append(doubts, Doubt{Brief: "a " + side + " maximum exists", Text: text, Minor: side == "lower"})
	}
	return doubts
}

func (r *Result) appendStatus(doubts []Doubt, status Status, heading string) []Doubt {
	var names, symbols []string
	for _, e := range r.Estimates {
		if e.Status == status {
			names, symbols = append(names, e.Name), append(symbols, cmp.Or(e.Symbol, e.Name))
		}
	}
	if names == nil {
		return doubts
	}
	return append(doubts, Doubt{status.Label(), heading + ": " + strings.Join(symbols, ", ") + ".", names, status != AtLimit})
}
