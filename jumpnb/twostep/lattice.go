package twostep

import (
	"math"
	"sync/atomic"
)

// latticeLaw convolves a law that has no closed form. It splits the day's
// normal variable in two, N(0, V) = N(0, V₀) + N(0, V - V₀). The density of the
// first part plus j jumps is smooth, so a lattice of step Δ = √(V₀/2) holds it,
// and all days with a similar V share that lattice. A day then costs one short
// trapezoid sum against the second part, whose relative error is at most
// 2·exp(-2π²) = 5e-9 when V ≥ 2V₀.
//
// Which lattice a day uses depends on that day alone, so no result depends on
// later data or on the order of the work.
type latticeLaw struct {
	twoSided
	// typical is the larger of the mean rise and the mean fall. A rise and a
	// fall both beyond margin are too rare to matter.
	typical, margin float64
	// lattices are built on demand, by period and by number of points.
	lattices [periods][2*maxLogPoints + 2]atomic.Pointer[lattice]
}

const (
	// A lattice's period is a power of two from 2^minLogPeriod up.
	minLogPeriod, periods = -10, 16
	maxLogPoints          = 17
	// Jumps beyond reachShare of the period are left out, and a day lies within
	// dayShare of it, so that two jumps cannot wrap round to the day.
	reachShare, dayShare = 0.4, 0.2
)

func newLatticeLaw(law twoSided) *latticeLaw {
	l := &latticeLaw{twoSided: law, typical: max(law.rise.moment(1), law.fall.moment(1))}
	for l.margin = 12 * l.typical; law.rise.survival(l.margin)*law.fall.survival(l.margin) > 1e-10; {
		l.margin *= 1.05
	}
	return l
}

// extent returns how far from zero the day's sum reaches, and the largest jump that matters to it.
func (l *latticeLaw) extent(at *eve) (day, jump float64) {
	day = math.Abs(at.x) + 8*at.sd
	return day, day + l.margin + at.lambda*l.typical
}

// latticeFor returns the day's lattice, or nil if the day's standard deviation
// is too small against its return or the jumps.
func (l *latticeLaw) latticeFor(at *eve) *lattice {
	day, jump := l.extent(at)
	_, logPeriod := math.Frexp(max(day/dayShare, jump/reachShare))
	logPeriod = max(logPeriod, minLogPeriod)
	if logPeriod-minLogPeriod >= periods {
		return nil
	}
	// The step is at most half a standard deviation, and the points number 2ᵏ or ¾·2ᵏ.
	period := float64(int(1)<<(logPeriod-minLogPeriod)) / (1 << -minLogPeriod)
	fraction, logPoints := math.Frexp(2 * period / at.sd)
	if logPoints < 2 || logPoints > maxLogPoints {
		return nil
	}
	points, slot := 1<<logPoints, &l.lattices[logPeriod-minLogPeriod][2*logPoints+1]
	if fraction <= 0.75 {
		points, slot = points/4*3, &l.lattices[logPeriod-minLogPeriod][2*logPoints]
	}
	if slot.Load() == nil {
		grid := &lattice{points: points, step: period / float64(points)}
		grid.transform(l.nodes(grid.step, reachShare*period))
		slot.CompareAndSwap(nil, grid)
	}
	return slot.Load()
}

func (l *latticeLaw) convolve(at *eve, terms []term) bool {
	grid := l.latticeFor(at)
	if grid != nil {
		grid.convolve(at, terms)
	}
	return grid != nil
}

// maxKernel is the most lattice points in a day's sum: 9.1 kernel standard
// deviations, of at most √7 steps, on either side.
const maxKernel = 52

// window returns the lattice points that a day's sum covers, and the standard deviation of its kernel.
func (g *lattice) window(at *eve) (first, count int, sd float64) {
	sd = math.Sqrt(at.variance - g.variance())
	// In the tails the lattice slopes steeply, which moves the integrand's peak away from x.
	halfWidth := (5.8 + 0.55*min(math.Abs(at.x)/at.sd, 6)) * sd / g.step
	centre := at.x/g.step + float64(g.points/2)
	first = int(centre-halfWidth) + 1
	return first, int(centre+halfWidth) + 1 - first, sd
}

func (g *lattice) position(i int) float64 { return float64(i-g.points/2) * g.step }

func (g *lattice) convolve(at *eve, terms []term) {
	first, count, sd := g.window(at)
	var kernel [maxKernel]struct{ value, slope float64 }
	// A normal density along a lattice follows from two products a point.
	precision, u := 1/(sd*sd), at.x-g.position(first)
	value := inverseRoot2Pi / sd * math.Exp(-u*u*precision/2)
	ratio, bend := math.Exp((u-g.step/2)*g.step*precision), math.Exp(-g.step*g.step*precision)
	for i := range kernel[:count] {
		kernel[i].value, kernel[i].slope = value, -u*precision*value
		value, ratio, u = value*ratio, ratio*bend, u-g.step
	}
	for j, layer := range g.layersTo(len(terms) - 1) {
		var mass, slope, s0, s1, s2, s3, s4 float64
		cells := layer[first:][:count]
		for i := range kernel[:count] {
			c, k := &cells[i], kernel[i].value
			mass += k * c[0]
			slope += kernel[i].slope * c[0]
			s0 += k * c[1]
			s1 += k * c[2]
			s2 += k * c[3]
			s3 += k * c[4]
			s4 += k * c[5]
		}
		terms[j+1] = term{mass, slope, bySize{s0, s1, s2, s3, s4}}
	}
}

func (l *latticeLaw) below(at *eve, weights []float64) (probability, partialMean float64) {
	grid := l.latticeFor(at)
	if grid == nil {
		return math.NaN(), math.NaN()
	}
	first, count, sd := grid.window(at)
	var cdf, mean [maxKernel]float64
	for i := range count {
		cdf[i], mean[i] = normalBelow(at.x, grid.position(first+i), sd)
	}
	// A fall beyond the lattice's reach takes the day below x whatever else happens.
	reach := reachShare * grid.step * float64(grid.points)
	beyond, meanBeyond, meanJump := (1-l.p)*l.fall.survival(reach), -(1-l.p)*l.fall.meanBeyond(reach), l.Moment(1)
	for i, layer := range grid.layersTo(len(weights) - 1) {
		others := float64(i)
		p := -math.Expm1((others + 1) * math.Log1p(-beyond))
		m := (others + 1) * (meanBeyond + beyond*others*meanJump)
		for k := range layer[:first] {
			p, m = p+layer[k][0], m+layer[k][0]*grid.position(k)
		}
		for k := range count {
			p, m = p+layer[first+k][0]*cdf[k], m+layer[first+k][0]*mean[k]
		}
		probability, partialMean = probability+weights[i+1]*p, partialMean+weights[i+1]*m
	}
	return probability, partialMean
}
