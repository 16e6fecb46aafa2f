package exhibit

import (
	"cmp"
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Data returns the numbers that the figure draws, a row for each point. A band runs from low to y.
func (f *Figure) Data() *Table {
	t := &Table{Caption: f.Caption, Columns: []string{"series", "x", "y", "low"}}
	for i, p := range f.panels {
		t.Fail(p.err)
		t.AddPanel(cmp.Or(p.plot.Title.Text, fmt.Sprint("Panel ", i+1)))
		for k, m := range p.visible(f.look) {
			name := cmp.Or(m.name, fmt.Sprint("Series ", k+1))
			for j, x := range m.x {
				position, low := Significant(x, 6), math.NaN()
				if p.dated() {
					position = Text(series.Date(x).String())
				}
				if m.low != nil {
					low = m.low[j]
				}
				t.Add(name, position, Significant(m.y[j], 6), Significant(low, 6))
			}
		}
	}
	return t
}
