package fitted

import (
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// NoteDoubts notes the doubts about several named fits, each doubt once. A name may be empty.
func NoteDoubts(c *exhibit.Caption, names []string, results []*mle.Result) {
	for i, r := range results {
		for _, d := range doubtsOf(r) {
			c.Doubt(exhibit.Literal(names[i]), d.Brief, "%s", d.Text)
		}
	}
}

// doubtsOf keeps a minor doubt out of the note.
func doubtsOf(r *mle.Result) []estimates.Doubt {
	return lists.Map(r.Concerns(), func(d mle.Doubt) estimates.Doubt {
		if d.Minor {
			d.Brief = ""
		}
		return estimates.Doubt{Brief: d.Brief, Text: d.Text, Params: d.Params}
	})
}

// doubts are those of the result, and the cost of a cap.
func (f *Fit) doubts() []estimates.Doubt {
	doubts := doubtsOf(f.Result)
	if cost, err := f.CapCost(); err == nil {
		d := estimates.Doubt{Text: fmt.Sprintf("The cap on the intensity costs %.2f in log-likelihood.", cost)}
		if cost > distinct {
			d.Brief = fmt.Sprintf("the cap costs %.1f in log-likelihood", cost)
		}
		doubts = append(doubts, d)
	}
	return doubts
}
