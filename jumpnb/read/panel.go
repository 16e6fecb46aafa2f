package read

import (
	"cmp"
	"errors"
	"io/fs"

	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/table"
)

// Member is one series of a panel. One that cannot be used has a Problem, and does not stop the rest.
type Member struct {
	Name string
	Daily
	Problem string
}

// Panel returns all that EachMember visits.
func Panel(path string, o Options) ([]Member, error) {
	var members []Member
	err := EachMember(path, o, func(m Member) error {
		members = append(members, m)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return members, nil
}

// EachMember visits the series of a file, one at a time and in the file's
// order. The file may hold one series, which takes its ticker or the file's
// name, or a column or a sheet for each, or be long, with a column of ids.
// It is read once, and memory does not grow with it: its rows wait on disk.
func EachMember(path string, o Options, visit func(Member) error) error {
	if c, isChart, err := yahooChart(path); err != nil {
		return err
	} else if isChart {
		if err := c.tidy(); err != nil {
			return err
		}
		return visitOnly(c, o, visit)
	}
	p, err := loadPanel(path, o)
	if err != nil {
		return err
	}
	defer p.close()
	sheet, others := p.table.Sheets()
	if p.loaded.Len() > 1 {
		return p.each(o, visit)
	}
	c, err := p.only(Stem(path))
	if err != nil {
		return err
	}
	if len(others) > 0 {
		return eachSheet(c, sheet, others, o, visit)
	}
	return visitOnly(c, o, visit)
}

func visitOnly(c *column, o Options, visit func(Member) error) error {
	m, err := c.member(o)
	if err != nil {
		return err
	}
	return visit(m)
}

// member also returns the error that is its Problem.
func (c *column) member(o Options) (Member, error) {
	var d Daily
	err := c.judge(o)
	if err == nil {
		d, err = c.daily()
	}
	if err != nil {
		return Member{Name: c.name, Problem: err.Error()}, err
	}
	return Member{Name: c.name, Daily: d}, nil
}

// eachSheet reads a workbook with a stock on each sheet. A sheet that is not laid out as the first is no stock.
func eachSheet(first *column, sheet string, others []string, o Options, visit func(Member) error) error {
	var unread []string
	for _, name := range others {
		o.Sheet = name
		p, err := loadPanel(first.path, o)
		if err != nil {
			unread = append(unread, name)
			continue
		}
		c, err := p.only(name)
		several := p.loaded.Len() > 1
		if p.close(); several || c.heading != first.heading && (!c.meaning().Readable() || c.meaning() != first.meaning()) {
			unread = append(unread, name)
			continue
		}
		m := Member{Name: c.name}
		if err != nil {
			m.Problem = err.Error()
		} else {
			m, _ = c.member(o)
		}
		if err := visit(m); err != nil {
			return err
		}
	}
	if unread != nil {
		first.unreadSheets(sheet, unread)
	}
	if len(unread) == len(others) {
		return visitOnly(first, o, visit)
	}
	first.name = cmp.Or(first.found.Name, sheet)
	m, _ := first.member(o)
	return visit(m)
}

// panel is a file's series, read but not yet judged.
type panel struct {
	table  *table.Table
	loaded *table.Loaded
}

func loadPanel(path string, o Options) (p panel, err error) {
	if p.table, err = openTable(path, o); err != nil {
		return p, err
	}
	defer p.table.Close()
	if !p.table.Dated() {
		return p, noDates(path)
	}
	tracks, err := p.table.Tracks()
	if err != nil {
		return p, err
	}
	p.loaded, err = p.table.Load(tracks, false)
	return p, err
}

func (p panel) close() { p.loaded.Close() }

// only returns the first series, under the given name if the file has none for it.
func (p panel) only(name string) (*column, error) {
	c, err := columnOf(p.table, p.loaded, 0)
	c.name = cmp.Or(c.found.Name, name)
	return c, err
}

func (p panel) each(o Options, visit func(Member) error) error {
	const batch = 16
	usual := p.usual(o)
	sheet, others := p.table.Sheets()
	for from := 0; from < p.loaded.Len(); from += batch {
		members, err := parallel.Map(min(batch, p.loaded.Len()-from), func(k int) (Member, error) {
			c, err := columnOf(p.table, p.loaded, from+k)
			if _, ofTheDisk := errors.AsType[*fs.PathError](err); ofTheDisk {
				return Member{}, err
			} else if err != nil {
				return Member{Name: c.name, Problem: err.Error()}, nil
			}
			if len(others) > 0 {
				c.unreadSheets(sheet, others)
			}
			m, _ := c.member(usual.guide(c, o, p.table.Long()))
			return m, nil
		})
		if err != nil {
			return err
		}
		for _, m := range members {
			if err := visit(m); err != nil {
				return err
			}
		}
	}
	return nil
}
