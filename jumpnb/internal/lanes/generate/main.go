// Generate writes the assembly of package lanes into the current folder.
package main

import (
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
)

var generated = expr.Package{Name: "lanes", Kernels: []expr.Kernel{
	{Name: "addScores", Arguments: "sums *Vector, scores *Vector", Build: addScores},
	{Name: "addProducts", Arguments: "sums *tile, rows *Vector, columns *Vector", Build: addProducts},
}}

func main() {
	if err := generated.Write("."); err != nil {
		log.Fatal(err)
	}
}

// Both kernels here add the days one by one and in order, so a sum does not
// depend on where the blocks begin. Their scores point at a tile's first column.

type block = [lanes.Block]lanes.Scores[*expr.Node]

// addScores adds a block's scores in a tile of parameters to the gradient.
func addScores() {
	sums, scores := expr.Load[[lanes.Tile]*expr.Node](0), expr.Load[block](1)
	for day := range scores {
		for i := range sums {
			sums[i] = expr.Add(sums[i], scores[day][i])
		}
	}
	expr.Store(0, sums)
}

// addProducts adds a block's products of two tiles' scores to a tile of the
// outer product. It does two rows at a time, which fit in sixteen registers.
func addProducts() {
	sums, rows, columns := expr.Load[[lanes.Tile][lanes.Tile]*expr.Node](0), expr.Load[block](1), expr.Load[block](2)
	for top := 0; top < lanes.Tile; top += 2 {
		for day := range rows {
			for j := range lanes.Tile {
				for i := top; i < top+2; i++ {
					sums[i][j] = expr.Add(sums[i][j], expr.Mul(rows[day][i], columns[day][j]))
				}
			}
		}
	}
	expr.Store(0, sums)
}
