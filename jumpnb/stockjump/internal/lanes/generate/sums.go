package main

import "github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"

// Both kernels here add the days one by one and in order, so a sum does not
// depend on where the blocks begin. Their scores point at a tile's first column.

type block = [layout.Block]layout.Scores[*node]

// addScores adds a block's scores in a tile of parameters to the gradient.
func addScores() {
	sums, scores := load[[layout.Tile]*node](0), load[block](1)
	for day := range scores {
		for i := range sums {
			sums[i] = add(sums[i], scores[day][i])
		}
	}
	store(0, sums)
}

// addProducts adds a block's products of two tiles' scores to a tile of the
// outer product. It does two rows at a time, which fit in sixteen registers.
func addProducts() {
	sums, rows, columns := load[[layout.Tile][layout.Tile]*node](0), load[block](1), load[block](2)
	for top := 0; top < layout.Tile; top += 2 {
		for day := range rows {
			for j := range layout.Tile {
				for i := top; i < top+2; i++ {
					sums[i][j] = add(sums[i][j], mul(rows[day][i], columns[day][j]))
				}
			}
		}
	}
	store(0, sums)
}
