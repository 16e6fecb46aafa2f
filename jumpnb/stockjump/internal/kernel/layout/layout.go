// Package layout declares the memory that the vector kernels read and write.
// Each type holds nothing but values of T, which is a number in one pass's
// job, a vector in the engine, and an expression in the kernels' generator.
package layout

import "github.com/jumprisk/jumprisk/jumpnb/internal/lanes"

const (
	// MaxJumps is the most jumps of each kind that count in a day's density.
	MaxJumps = 5
	// LayerSize counts the market's parameters, and StockSize a stock's with φ.
	LayerSize, StockSize = 15, 20
)

// Working holds a layer's working values, in the order of its parameters.
type Working[T any] struct {
	Price, Omega             T
	Long, Short              Component[T]
	Floor, Memory, NewsRatio T
	Theta, Delta             T
}

// Component holds the coefficients of one component of the variance.
type Component[T any] struct{ Beta, Good, Feedback, Bad T }

// Slopes are derivatives in a layer's Λ, θ and δ.
type Slopes[T any] struct{ Price, Theta, Delta T }

// Layer is one GARCH-jump process. PerJump is its mean for each expected jump.
type Layer[T any] struct {
	Working[T]
	PerJump   T
	PerJumpBy Slopes[T]
}

// Exposure holds a stock's last parameters, in their order.
type Exposure[T any] struct{ Beta1, Beta2, P1, P2, Phi T }

// Constants is what stays the same through a pass. PerShared is the stock's mean for each expected shared jump.
type Constants[T any] struct {
	Market, Stock Layer[T]
	Exposure[T]
	PerShared, ByPhi  T
	ByMarket, ByStock Slopes[T]
}

// Day is one day's data.
type Day[T any] struct {
	Return, Spread T
	// Market is the market's return in a joint pass, and its return less α where the market is given.
	Market T
	// Variance and Intensity are the market's, where it is given.
	Variance, Intensity T
	// Absent is negative on a day of a joint pass when the stock has no return.
	Absent T
}

// Exposed is a day with its β and p.
type Exposed[T any] struct {
	Day[T]
	Beta, Chance T
}

// Level is a layer's two variance components and its intensity, or their derivatives in one parameter.
type Level[T any] struct{ Long, Short, Intensity T }

// Narrowest holds the least diffusive variances of the two returns.
type Narrowest[T any] struct{ Market, Stock T }

// State is a pass on the eve of a day, with its derivatives in each parameter.
type State[T any] struct {
	lanes.Total[T]
	Narrowest     Narrowest[T]
	Market, Stock Level[T]
	StockBy       [LayerSize + StockSize]Level[T]
	MarketBy      [LayerSize]Level[T]
}

// Side is what the joint density takes from one of the two returns: X is the
// return less α, and Variance and Intensity are the layer's own.
type Side[T any] struct{ X, Variance, Intensity, Theta, Delta T }

// Pair holds the arguments of the two returns' joint density, or its derivatives in them.
type Pair[T any] struct {
	Market, Stock Side[T]
	// Odds is logit p.
	Beta, Odds, Phi T
}

// Meeting is the joint density of one day, while its terms are added up.
type Meeting[T any] struct {
	Pair[T]
	Chance T
	// These hold λʲ/j! for the market's jumps that reach the stock, those that do not, and the stock's own.
	Shared, Missed, Own [MaxJumps + 1]T
	Density             T
	DensityBy           Pair[T]
}

// Counts is a number of market jumps, and how many of them reach the stock.
type Counts[T any] struct{ Market, Shared T }
