package exhibit

import "slices"

// texColumn is what a column needs in LaTeX, in points, at three levels of comfort.
type texColumn struct {
	index int
	left  bool
	// hang is the room on the right for stars and marks.
	hang float64
	// tight wraps all text, unwrapped only the heading, and whole nothing.
	tight, unwrapped, whole float64
	// width is what it gets.
	width float64
}

// texBlock is the labels and as many columns as fit beside them.
type texBlock struct {
	columns   []texColumn
	size, gap float64
}

func (t *Table) measure(rows [][]printedCell, size float64) []texColumn {
	// Text may be wrapped at narrow ems, and always is at wide.
	const narrow, wide, headingLines = 11, 28, 3
	columns, left := make([]texColumn, len(t.Columns)), t.words()
	longestWord := func(text string) (width float64) {
		for _, word := range words(text) {
			width = max(width, latexWidth(word, size))
		}
		return min(width, narrow*size)
	}
	for j, heading := range t.Columns {
		c, whole := texColumn{index: j, left: left[j]}, latexWidth(heading, size)
		c.tight = max(longestWord(heading), min(whole/headingLines, narrow*size))
		for _, cells := range rows {
			cell := cells[j]
			if c.left {
				width := latexWidth(cell.main+superscript(cell.raised()), size)
				c.tight, c.unwrapped = max(c.tight, min(width, narrow*size)), max(c.unwrapped, min(width, wide*size))
				continue
			}
			c.tight = max(c.tight, min(latexWidth(cell.main, size), narrow*size), latexWidth(cell.bracket, size))
			c.hang = max(c.hang, latexWidth(superscript(cell.raised()), size))
		}
		c.unwrapped = max(c.unwrapped, c.tight)
		c.whole, c.width = max(c.unwrapped, min(whole, wide*size)), c.tight
		columns[j] = c
	}
	return columns
}

func (b texBlock) total(of func(texColumn) float64) float64 {
	sum := b.gap * float64(len(b.columns)-1)
	for _, c := range b.columns {
		sum += of(c) + c.hang
	}
	return sum
}

func (b texBlock) width() float64 { return b.total(func(c texColumn) float64 { return c.width }) }

// widen shares the room that is left: first among the texts, then among the headings.
func (b texBlock) widen(room float64) texBlock {
	b.columns = slices.Clone(b.columns)
	for _, wish := range []func(texColumn) float64{
		func(c texColumn) float64 { return c.unwrapped },
		func(c texColumn) float64 { return c.whole },
	} {
		share := 1.0
		if wanted := b.total(wish) - b.width(); wanted > room-b.width() {
			share = max(room-b.width(), 0) / wanted
		}
		for j, c := range b.columns {
			b.columns[j].width += share * (wish(c) - c.width)
		}
		if share < 1 {
			break
		}
	}
	return b
}

// roomy sets the table in one block at 9 points, if no text need be wrapped for that.
func (t *Table) roomy(rows [][]printedCell, room float64) (texBlock, bool) {
	b := texBlock{t.measure(rows, 9), 9, 10}
	return b.widen(room), b.total(func(c texColumn) float64 { return c.unwrapped }) <= room
}

// compact sets the table at 8 points, in the fewest blocks, of nearly equal width.
func (t *Table) compact(rows [][]printedCell, room float64) []texBlock {
	columns := t.measure(rows, 8)
	split := func(limit float64) []texBlock {
		blocks := []texBlock{{columns[:1:1], 8, 6}}
		for _, c := range columns[1:] {
			last := &blocks[len(blocks)-1]
			if len(last.columns) > 1 && last.width()+last.gap+c.width+c.hang > limit {
				blocks = append(blocks, texBlock{[]texColumn{columns[0], c}, last.size, last.gap})
			} else {
				last.columns = append(last.columns, c)
			}
		}
		return blocks
	}
	blocks := split(room)
	for limit := room - 4; len(blocks) > 1 && limit > 0; limit -= 4 {
		if even := split(limit); len(even) == len(blocks) {
			blocks = even
		} else {
			break
		}
	}
	for i := range blocks {
		blocks[i] = blocks[i].widen(room)
	}
	return blocks
}
