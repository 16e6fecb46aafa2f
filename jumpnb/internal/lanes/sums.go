package lanes

import "slices"

const (
	// The scores are summed a Block of days at a time, and a Tile of parameters at a time.
	Block, Tile = 8, 4
	// Columns is the most parameters.
	Columns = 9 * Tile
)

// Scores is one day's derivatives of the log density.
type Scores[T any] [Columns]T

type tile = [Tile][Tile]Vector

type kernels struct {
	addScores   func(sums, scores *Vector, lanes int)
	addProducts func(sums *tile, rows, columns *Vector, lanes int)
}

var sumKernels = [...]*kernels{AVX2: kernelsFor(AVX2), AVX512: kernelsFor(AVX512)}

// Sums adds up each lane's scores and their outer products. It is fastest
// aligned to a Vector, as it is when it follows only vectors in an engine.
type Sums struct {
	// Scores is where kernels write a block's days.
	Scores   [Block]Scores[Vector]
	gradient Scores[Vector]
	// outer is the lower triangle of tiles, row by row.
	outer [Columns / Tile * (Columns/Tile + 1) / 2]tile

	// Set is the instructions to use, and Params the number of scores a day.
	Set       Set
	Params    int
	wantOuter [Width]bool
}

// Derivatives is what Sums gives for one pass.
type Derivatives struct {
	Gradient [Columns]float64
	Outer    [Columns][Columns]float64
}

func (s *Sums) tiles() int { return (s.Params + Tile - 1) / Tile }

// Begin empties a lane's sums.
func (s *Sums) Begin(lane int, wantOuter bool) {
	for i := range s.gradient {
		s.gradient[i][lane] = 0
	}
	if s.wantOuter[lane] = wantOuter; wantOuter {
		for i, cells := 0, Cells[Vector](&s.outer); i < s.tiles()*(s.tiles()+1)/2*Tile*Tile; i++ {
			cells[i][lane] = 0
		}
	}
}

// Add takes the first days of Scores, in the first lanes.
func (s *Sums) Add(days, lanes int) {
	clear(s.Scores[days:])
	k, first, wantOuter, at := sumKernels[s.Set], &s.Scores[0], slices.Contains(s.wantOuter[:], true), 0
	for i := range s.tiles() {
		k.addScores(&s.gradient[i*Tile], &first[i*Tile], lanes)
		for j := 0; wantOuter && j <= i; j++ {
			k.addProducts(&s.outer[at], &first[i*Tile], &first[j*Tile], lanes)
			at++
		}
	}
}

// End writes a lane's gradient, and its outer product if that was wanted.
func (s *Sums) End(lane int, d *Derivatives) {
	for i := range s.Params {
		d.Gradient[i] = s.gradient[i][lane]
		for j := 0; s.wantOuter[lane] && j <= i; j++ {
			row := i / Tile
			d.Outer[i][j] = s.outer[row*(row+1)/2+j/Tile][i%Tile][j%Tile][lane]
			d.Outer[j][i] = d.Outer[i][j]
		}
	}
	s.wantOuter[lane] = false
}

// Totals returns the sums in the first n parameters, for mle.Derivs.AddTotals.
func (d *Derivatives) Totals(n int) (gradient []float64, outer [][]float64) {
	outer = make([][]float64, n)
	for i := range outer {
		outer[i] = d.Outer[i][:n]
	}
	return d.Gradient[:n], outer
}
