package fitted

import (
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// NoteDoubts notes the doubts about several named fits, each doubt once.
func NoteDoubts(c *exhibit.Caption, names []string, results []*mle.Result) {
	var order []string
	holders := map[string][]string{}
	for i, r := range results {
		for _, doubt := range r.Doubts() {
			if holders[doubt] == nil {
				order = append(order, doubt)
			}
			holders[doubt] = append(holders[doubt], exhibit.Literal(names[i]))
		}
	}
	for _, doubt := range order {
		who := strings.Join(holders[doubt], ", ")
		if len(holders[doubt]) == len(names) && len(names) > 2 {
			who = "all"
		}
		if who == "" {
			c.Notes = append(c.Notes, doubt)
		} else {
			c.Note("%s (%s).", strings.TrimSuffix(doubt, "."), who)
		}
	}
}
