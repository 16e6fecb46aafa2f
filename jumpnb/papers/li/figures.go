package li

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// Figure1 plots the annualised diffusive volatility.
func (s *Study) Figure1() *exhibit.Figure {
	return s.figure("Figure 1. Diffusive volatility", func(f *exhibit.Figure, in *index) error {
		volatility := in.annual("", in.variances).Map(math.Sqrt).Scale(100)
		f.AddPanel("", "", "Volatility (% a year)").Series("", volatility)
		f.Note("The volatility √V that is known at each close, from returns without their jumps.")
		in.noteSmoother(&f.Caption)
		return nil
	})
}

// Figure2 plots the jump intensity of the models A-EG and R-EG.
func (s *Study) Figure2() *exhibit.Figure {
	return s.figure("Figure 2. Conditional jump intensity", func(f *exhibit.Figure, in *index) error {
		f.Note("The number of jumps expected a year, as known at each close.")
		affine := s.best()
		affine.Intensity = twostep.Affine
		runs, err := in.runAll(&f.Caption, affine, s.best())
		for _, run := range runs {
			title := run.model.String() + ": " + intensityNames[run.model.Intensity] + " intensity"
			f.AddPanel(title, "", "Jumps a year").Series("", in.annual("", run.Intensity))
		}
		return err
	})
}

var intensityNames = map[twostep.Intensity]string{
	twostep.Constant: "constant", twostep.Affine: "affine", twostep.Autoregressive: "autoregressive",
}

// Figure3 plots the tails of the nine jump-size laws, times the mean intensity.
func (s *Study) Figure3() *exhibit.Figure {
	mean := func(x []float64) float64 { return stat.Mean(x, nil) }
	return s.tailFigure("Figure 3. Jump size distribution at the average jump intensity", s.tableModels(), "mean", mean)
}

// Figure4 plots the tails at the 10th percentile of each time-varying intensity.
func (s *Study) Figure4() *exhibit.Figure {
	return s.tailFigure("Figure 4. Jump size distribution at the 10th percentile of the jump intensity", s.varyingModels(), "10th percentile", percentile(0.1))
}

// Figure5 plots the tails at the 90th percentile of each time-varying intensity.
func (s *Study) Figure5() *exhibit.Figure {
	return s.tailFigure("Figure 5. Jump size distribution at the 90th percentile of the jump intensity", s.varyingModels(), "90th percentile", percentile(0.9))
}

func (s *Study) varyingModels() []twostep.Model {
	return slices.DeleteFunc(s.tableModels(), func(m twostep.Model) bool { return m.Intensity == twostep.Constant })
}

func percentile(p float64) func([]float64) float64 {
	return func(x []float64) float64 { return study.Summarize(x).Quantile(p) }
}

// tailFigure gives each intensity a row, with the left tail beside the right.
func (s *Study) tailFigure(title string, models []twostep.Model, levelName string, level func([]float64) float64) *exhibit.Figure {
	const nearest, farthest = 0.06, 0.15
	return s.figure(title, func(f *exhibit.Figure, in *index) error {
		f.Note("The density ν of the jump size Z, a log return in decimals, times the %s λ of the daily intensity.", levelName)
		runs, err := in.runAll(&f.Caption, models...)
		if err != nil {
			return err
		}
		f.Columns = 2
		var left, right *exhibit.Panel
		for _, run := range runs {
			if run.model.Size == twostep.Normal {
				intensity := intensityNames[run.model.Intensity]
				left = f.AddPanel("Falls, "+intensity, "Jump size Z", "λν(Z)")
				right = f.AddPanel("Rises, "+intensity, "Jump size Z", "λν(Z)")
			}
			lambda := level(run.Intensity[:in.days.Len()])
			rate := func(z float64) float64 { return lambda * run.jump.Density(z) }
			left.Curve(run.model.String(), -farthest, -nearest, rate)
			right.Curve(run.model.String(), nearest, farthest, rate)
		}
		noteModels(&f.Caption)
		return nil
	})
}

// Figure6 plots the right and left jump risk premiums.
func (s *Study) Figure6() *exhibit.Figure {
	return s.figure("Figure 6. Jump risk premiums", func(f *exhibit.Figure, in *index) error {
		f.Note("A premium is the annual tail measure that options imply, less that of the model R-EG.")
		p, err := s.premiums(&f.Caption, in)
		if err != nil {
			return err
		}
		for _, side := range []struct {
			title string
			*tail
		}{{"Right tail: RJP", &p.right}, {"Left tail: LJP", &p.left}} {
			panel := f.AddPanel(side.title, "", "Annual premium").Level(0).Series("", side.premium)
			if side.extrapolated.Len() > 0 {
				panel.Points("Quotes stop short of the strike", panel.Calendar(side.extrapolated.Dates), side.extrapolated.Values)
			}
		}
		return nil
	})
}
