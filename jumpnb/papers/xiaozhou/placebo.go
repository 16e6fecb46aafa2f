package xiaozhou

import (
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

const defaultPlacebos = 39

// WithPlacebos sets the number of panels that Placebo simulates. The default is 39, which gives p-values in steps of 0.025.
func (s Study) WithPlacebos(panels int) *Study {
	s.placebos = panels
	return &s
}

func (s *Study) checkPlacebos() error {
	const most = 100_000
	if s.placebos < 1 || s.placebos > most {
		return fmt.Errorf("cannot simulate %d placebo panels: give from 1 to %d", s.placebos, most)
	}
	return nil
}

// double is a stock's stand-in in one placebo panel: the seed of its returns,
// and its fit to them, which is nil if it could not be simulated and fitted.
type double struct {
	Seed  uint64
	Joint []float64
}

// doubles has a stock's double in each panel, and the estimates that they were drawn at. A stock without a fit has neither.
type doubles struct {
	Truth  []float64
	Panels []double
}

func (s *Study) doublesKey(m *member) string { return s.key("doubles", m.identity, s.placebos) }

// doubles simulates a stock for each panel and fits it again, and caches the fits at once.
func (s *Study) doubles(m *member, joint []float64) (doubles, error) {
	return cache.Disk(s.doublesKey(m), func() (doubles, error) {
		all := doubles{Truth: joint}
		if joint == nil {
			return all, nil
		}
		stock, _ := s.model(m)
		// A few stocks alone would leave vector lanes empty.
		const together = 4
		all.Panels = make([]double, s.placebos)
		var draws sync.WaitGroup
		for first := range together {
			draws.Go(func() {
				for panel := first; panel < s.placebos; panel += together {
					all.Panels[panel] = s.double(stock, joint, fmt.Sprintln(m.ticker, panel))
				}
			})
		}
		draws.Wait()
		return all, nil
	})
}

// double holds the market's parameters, and searches all of the stock's own from their
// true values. It tries a few seeds, since a variance that is barely stationary can explode.
func (s *Study) double(stock stockjump.Stock, joint []float64, name string) (d double) {
	market, truth := joint[:marketSize], slices.Clone(joint[marketSize:])
	truth[0] = 0 // Λ
	const tries = 3
	for try := 0; try < tries && d.Joint == nil; try++ {
		seed := fnv.New64a()
		fmt.Fprint(seed, name, try)
		if fake, err := stock.Placebo(joint, seed.Sum64()); err == nil && !exploded(fake, stock) {
			result, err := fake.FitGiven(market, s.search(fake.Params(), quickSearch), truth)
			d = double{seed.Sum64(), given(market, result, err).Joint}
		}
	}
	return d
}

// exploded says that a double is over three times as volatile as its stock. Its returns would swamp the panel's.
func exploded(fake, stock stockjump.Stock) bool {
	squares := func(returns []float64) (sum float64) {
		for _, r := range returns {
			if !math.IsNaN(r) {
				sum += r * r
			}
		}
		return sum
	}
	return squares(fake.Returns) > 9*squares(stock.Returns)
}

// placebos holds each panel's columns of Table 7, and counts the doubles that are missing from them.
type placebos struct {
	Panels  [][]outcome
	Missing int
}

func (p *panel) placebos() (all placebos, err error) {
	s := p.study
	return cache.Get(s.key("placebos", p.digest, s.groups, s.placebos, p.market.DaysPerYear()), func() (placebos, error) {
		var stocks []doubles
		err := eachStock(p.roster, "Fitting placebo stocks", func(i int, m *member) (doubles, error) {
			return s.doubles(m, p.Profiles[i].Joint)
		}, func(own doubles) error {
			stocks = append(stocks, own)
			for _, d := range own.Panels {
				if d.Joint == nil {
					all.Missing++
				}
			}
			return nil
		})
		progress := exhibit.NewProgress("Sorting placebo panels", s.placebos)
		defer progress.Close()
		for k := 0; err == nil && k < s.placebos; k++ {
			var columns []outcome
			columns, err = p.outcomes(p.sort(s.groups, func(i int, m *member) ([]stockDay, error) { return s.filterDouble(m, stocks[i], k) }))
			all.Panels = append(all.Panels, columns)
			progress.Step()
		}
		return all, err
	})
}

// filterDouble draws a double's returns again from its seed.
func (s *Study) filterDouble(m *member, own doubles, panel int) ([]stockDay, error) {
	if own.Truth == nil || own.Panels[panel].Joint == nil {
		return nil, nil
	}
	d := own.Panels[panel]
	stock, offset := s.model(m)
	fake, err := stock.Placebo(own.Truth, d.Seed)
	if err != nil {
		return nil, err
	}
	return filtered(fake, offset, d.Joint)
}

// verdict sets one sort against its placebos.
type verdict struct {
	observed outcome
	spreads  study.Summary
	// rejected is the share of placebos that pass Table 7's one-sided test at 5%.
	meanT, rejected, p float64
}

// judge counts the real panel among the placebos, so that few of them cannot make the p-value too small.
func judge(observed outcome, fakes []outcome) verdict {
	v := verdict{observed: observed, spreads: study.Summarize(lists.Map(fakes, func(o outcome) float64 { return o.Spread }))}
	n, asLarge := float64(len(fakes)), 0.0
	for _, fake := range fakes {
		v.meanT += fake.T / n
		if oneSided(fake.T) < 0.05 {
			v.rejected += 1 / n
		}
		if fake.T >= observed.T || math.IsNaN(observed.T) {
			asLarge++
		}
	}
	v.p = (1 + asLarge) / (1 + n)
	return v
}

const placeboTitle = "Table 7 against placebos"

// Placebo gives p-values for Table 7 that allow for its look-ahead. Each placebo panel has every stock
// drawn from its own fit around the real market, but with its own Λ at zero, and
// is then fitted and sorted in sample like the real one.
func (s *Study) Placebo() *exhibit.Table {
	return s.table(placeboTitle, func(t *exhibit.Table, p *panel) error { return p.addPlacebos(t) })
}

func (p *panel) addPlacebos(t *exhibit.Table) error {
	s := p.study
	if err := s.checkPlacebos(); err != nil {
		return err
	}
	observed, err := p.sortsInSample()
	if err != nil {
		return err
	}
	fakes, err := p.placebos()
	if err != nil {
		return err
	}
	all := make([]verdict, len(signals))
	for i := range all {
		all[i] = judge(observed[i], lists.Map(fakes.Panels, func(columns []outcome) outcome { return columns[i] }))
	}
	t.Columns = signalColumns("")
	addRow(t, "High less low", all, func(v verdict) float64 { return v.observed.Spread })
	addRow(t, "t", all, func(v verdict) float64 { return v.observed.T })
	addRow(t, "Placebo mean", all, func(v verdict) float64 { return v.spreads.Mean })
	addRow(t, "Placebo std", all, func(v verdict) float64 { return v.spreads.SD })
	addRow(t, "Placebo mean t", all, func(v verdict) float64 { return v.meanT })
	addRow(t, "Placebos passing at 5%", all, func(v verdict) float64 { return v.rejected })
	addRow(t, "Placebo p", all, func(v verdict) float64 { return v.p })
	t.Note("Table 7's spreads beside those of %d simulated panels in which no stock's own risk earns a premium. "+
		"Placebo p is the share of all the panels, the real one included, with a t at least as large.", s.placebos)
	t.Detail("", "Each stock is drawn from its own fit around the real market with Λ at zero, and fitted again with the market's parameters held.")
	mark := t.Detail("", "No test of a systematic premium: the placebo stocks keep theirs, so this only asks whether the spread exceeds the model's.")
	last := t.Rows[len(t.Rows)-1]
	for i, signal := range signals {
		if signal == SystematicDiffusive || signal == SystematicJump || signal == Beta {
			last.Cells[i] = last.Cells[i].Marked(mark)
		}
	}
	if fakes.Missing > 0 {
		t.Doubt("", "some placebo stocks are missing", "%d of the %d placebo stocks exploded or could not be fitted.", fakes.Missing, s.placebos*len(p.members()))
	}
	return nil
}
