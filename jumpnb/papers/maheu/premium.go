package maheu

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

// tradeOff is the premium and its three terms at one volatility, in percent a year.
type tradeOff struct{ skewness, byVariance, bySkewness, byKurtosis, premium float64 }

// tradeOffAt takes a yearly diffusive volatility in decimals, and a daily intensity.
func (f filtered) tradeOffAt(volatility, intensity float64) tradeOff {
	p, year := f.Params(), f.Data.DaysPerYear()
	risk := f.price(100*volatility/math.Sqrt(year), intensity)
	return tradeOff{
		skewness:   risk.Skewness,
		byVariance: year * p["psi_v"] * risk.Variance,
		bySkewness: year * p["psi_s"] * risk.Skewness,
		byKurtosis: year * p["psi_k"] * risk.Kurtosis,
		premium:    year * risk.Premium,
	}
}

// TableVI shows the premium falling as a low volatility rises.
func (s *Study) TableVI() *exhibit.Table {
	return s.table("Table VI. The risk-return trade-off at low volatility", func(t *exhibit.Table, fits []filtered) {
		intensity := fits[0].summary("intensity").Mean
		t.Columns = []string{"σ", "s", "ψ_{v} × v", "ψ_{s} × s", "ψ_{k} × k", "m"}
		for _, volatility := range []float64{0.07, 0.10} {
			x := fits[0].tradeOffAt(volatility, intensity)
			t.Add(fmt.Sprintf("%.2f", volatility), exhibit.Numbers(2, x.skewness, x.byVariance, x.bySkewness, x.byKurtosis, x.premium)...)
		}
		t.Note("Prudence model, with the intensity at its mean of %.3f a day.", intensity)
		t.Note("σ is the annual diffusive volatility, s the daily skewness, and the premium m and its terms are in percent a year.")
	}, "prudence")
}

var summarisedModels = []string{"prudence", "unrestricted"}

func (f filtered) addSummary(t *exhibit.Table, label, path string) {
	summary := f.summary(path)
	t.Columns = []string{"", "Median", "Mean", "StDev"}
	t.Add(label, exhibit.Numbers(3, summary.Median, summary.Mean, summary.SD)...)
}

// TableVII summarises the daily equity premium.
func (s *Study) TableVII() *exhibit.Table {
	return s.table("Table VII. The daily equity premium", func(t *exhibit.Table, fits []filtered) {
		for i, f := range fits {
			f.addSummary(t, summarisedModels[i], "premium")
		}
		t.Note("Percent a day; times %g for a year.", fits[0].Data.DaysPerYear())
	}, summarisedModels...)
}

// TableVIII summarises the conditional moments.
func (s *Study) TableVIII() *exhibit.Table {
	return s.table("Table VIII. The conditional moments", func(t *exhibit.Table, fits []filtered) {
		for i, f := range fits {
			t.AddPanel(summarisedModels[i])
			f.addSummary(t, "Variance", "variance")
			f.addSummary(t, "Skewness", "skewness")
			f.addSummary(t, "Kurtosis", "kurtosis")
		}
		t.Note("Moments of daily returns in percent.")
	}, summarisedModels...)
}

// premia are the equity premium and its sources, in percent a year.
type premia struct {
	mean, median, simple, skewness float64
	// skewnessShare is in percent of the mean.
	skewnessShare float64
	// perJump is the mean of ∂m/∂λ, in percent.
	jumpsAYear, perJump float64
	// jump is the premium for jumps, of which one part comes through variance and the rest through shape.
	jump, jumpThroughVariance, jumpThroughShape float64
}

func (f filtered) premia() premia {
	p, year, daily := f.Params(), f.Data.DaysPerYear(), f.summary("premium")
	x := premia{
		mean:       year * daily.Mean,
		median:     year * daily.Median,
		simple:     year * f.summary("simple_premium").Mean,
		skewness:   year * p["psi_s"] * f.summary("skewness").Mean,
		jumpsAYear: year * f.summary("intensity").Mean,
	}
	x.skewnessShare = 100 * x.skewness / x.mean
	slopes := make([]float64, f.path["intensity"].Len())
	for day, lambda := range f.path["intensity"].Values {
		slopes[day] = f.price(f.path["volatility"].Values[day], lambda).ByIntensity
	}
	x.perJump = stat.Mean(slopes, nil)
	x.jump = x.perJump * x.jumpsAYear
	x.jumpThroughVariance = p["psi_v"] * x.jumpsAYear * (p["theta"]*p["theta"] + p["delta"]*p["delta"])
	x.jumpThroughShape = x.jump - x.jumpThroughVariance
	return x
}

// impliedAversion is the risk aversion that a price of variance implies (footnote 13), and its standard error.
func (f filtered) impliedAversion() (aversion, se float64) {
	price, _ := f.Named("psi_v")
	return 100*price.Value + 0.5, 100 * price.SE
}

// Text gives the numbers that the paper reports outside its tables.
func (s *Study) Text() *exhibit.Table {
	return s.table("The numbers in the text", func(t *exhibit.Table, fits []filtered) {
		prudence, power, variance := fits[0], fits[1], fits[2]
		x := prudence.premia()
		correlation := stat.Correlation(prudence.path["skewness"].Values, prudence.path["kurtosis"].Values, nil)
		aversion, _ := power.Named("gamma")
		implied, impliedSE := variance.impliedAversion()

		t.Columns = []string{"", "Value", "Meaning"}
		add := func(label string, value exhibit.Cell, meaning string) { t.Add(label, value, exhibit.Text(meaning)) }
		add("Mean premium", exhibit.Number(x.mean, 2), "% a year, of log returns")
		add("Median premium", exhibit.Number(x.median, 2), "% a year, of log returns")
		add("Mean simple premium", exhibit.Number(x.simple, 2), "% a year, of simple returns (eq. 66)")
		add("Skewness premium", exhibit.Number(x.skewness, 2), "% a year: ψ_{s} times the mean skewness")
		add("Skewness share of the premium", exhibit.Number(x.skewnessShare, 0), "%")
		add("Jumps a year", exhibit.Number(x.jumpsAYear, 1), fmt.Sprintf("%g times the mean intensity", prudence.Data.DaysPerYear()))
		add("Marginal effect of a jump", exhibit.Number(x.perJump, 4), "%: the mean of ∂m/∂λ")
		add("Jump premium", exhibit.Number(x.jump, 2), "% a year: the product of the last two")
		add("Jump premium through variance", exhibit.Number(x.jumpThroughVariance, 2), "% a year (footnote 17)")
		add("Jump premium through higher moments", exhibit.Number(x.jumpThroughShape, 2), "% a year: the rest")
		add("Correlation of skewness and kurtosis", exhibit.Number(correlation, 2), "of the daily conditional moments")
		add("Risk aversion under power utility", exhibit.Number(aversion.Value, 2).WithSE(aversion.SE), "γ of eq. 32-33, with an intercept")
		add("Risk aversion from the variance model", exhibit.Number(implied, 2).WithSE(impliedSE), "100ψ_{v} + 0.5 (footnote 13)")
		t.Note("All but the last two rows come from the prudence model. In brackets, standard errors.")
	}, "prudence", "power", "variance")
}

// likeliestJumps returns the positions of the n days with the highest chance of a jump, and then the most expected jumps.
func (f filtered) likeliestJumps(n int) []int {
	chance, count := f.path["jump_probability"].Values, f.path["jumps"].Values
	days := make([]int, len(chance))
	for i := range days {
		days[i] = i
	}
	slices.SortStableFunc(days, func(a, b int) int {
		return cmp.Or(cmp.Compare(chance[b], chance[a]), cmp.Compare(count[b], count[a]))
	})
	return days[:min(n, len(days))]
}

// JumpDays lists the twenty days on which a jump is likeliest.
func (s *Study) JumpDays() *exhibit.Table {
	return s.table("The likeliest jump days", func(t *exhibit.Table, fits []filtered) {
		f := fits[0]
		t.Columns = []string{"Date", "Return", "Volatility", "P(jump)", "Expected jumps"}
		for _, day := range f.likeliestJumps(20) {
			on := func(path string, decimals int) exhibit.Cell {
				return exhibit.Number(f.path[path].Values[day], decimals)
			}
			t.Add(f.Data.Dates[day].String(), exhibit.Number(f.Data.Values[day], 2), on("volatility", 2), on("jump_probability", 4), on("jumps", 2))
		}
		t.Note("Prudence model. The return and the diffusive volatility expected for the day are in percent.")
		t.Note("The last two columns are filtered from the return (eq. 34).")
	}, "prudence")
}
