package read

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// Member is one series of a panel. One that cannot be used has a Problem, and does not stop the rest.
type Member struct {
	Name string
	Daily
	Problem string
}

// Panel reads a file of one series, a wide file with a column for each, or a
// long file with a PERMNO or ticker column. One series takes the file's name.
func Panel(path string, o Options) ([]Member, error) {
	all, err := panelColumns(path, o)
	if err != nil {
		return nil, err
	}
	members := make([]Member, len(all))
	for i, c := range all {
		m := &members[i]
		if err = c.tidy(); err == nil {
			m.Daily, err = c.daily(o)
		}
		if m.Name = c.name; err != nil {
			if len(all) == 1 {
				return nil, err
			}
			m.Problem = err.Error()
		}
	}
	return members, nil
}

func panelColumns(path string, o Options) ([]*column, error) {
	if c, isChart, err := yahooChart(path); isChart || err != nil {
		return []*column{c}, err
	}
	r, err := open(path, o)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	h, err := findHeader(r)
	if err != nil {
		return nil, err
	}
	if h.date < 0 {
		return nil, fmt.Errorf("%s has no dates: give a table such as date,value", path)
	}
	if h.tickers != nil {
		heading := find(h.names, cmp.Or(fold(o.Column), adjustedNames+" "+closeNames))
		if heading < 0 {
			return nil, fmt.Errorf("%s has no column of closing prices: name one with the column option", path)
		}
		return load(r, h, o, -1, slices.DeleteFunc(h.candidates(), func(i int) bool { return h.names[i] != h.names[heading] })...)
	}
	id := find(h.names, idNames)
	chosen, err := h.choose(path, o)
	switch {
	case err != nil && (id >= 0 || o.Column != "" || len(h.candidates()) == 0):
		return nil, err
	case err != nil:
		return load(r, h, o, -1, h.candidates()...)
	}
	all, err := load(r, h, o, id, chosen)
	if id < 0 {
		all[0].name = rows.Stem(path)
	}
	return all, err
}
