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
	columns []texColumn
	// size and leading are the font's, and gap lies between two columns.
	size, leading, gap float64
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

// after is the space that follows the k-th column. Stars and marks may reach into the gap.
func (b texBlock) after(k int) float64 {
	const clearance = 2
	if k == len(b.columns)-1 {
		return b.columns[k].hang
	}
	return max(b.columns[k].hang+clearance, b.gap)
}

func (b texBlock) total(of func(texColumn) float64) (sum float64) {
	for k, c := range b.columns {
		sum += of(c) + b.after(k)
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
	b := texBlock{t.measure(rows, 9), 9, 11, 10}
	return b.widen(room), b.total(func(c texColumn) float64 { return c.unwrapped }) <= room
}

// compact sets the table at 8 points, in the fewest blocks, of nearly equal width.
func (t *Table) compact(rows [][]printedCell, room, leading float64) []texBlock {
	columns := t.measure(rows, 8)
	split := func(limit float64) []texBlock {
		block := func(columns ...texColumn) texBlock { return texBlock{columns, 8, leading, 6} }
		blocks := []texBlock{block(columns[0])}
		for _, c := range columns[1:] {
			last := &blocks[len(blocks)-1]
			if wider := block(append(slices.Clip(last.columns), c)...); len(last.columns) == 1 || wider.width() <= limit {
				*last = wider
			} else {
				blocks = append(blocks, block(columns[0], c))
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
