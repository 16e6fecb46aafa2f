package xiaozhou

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// standing is a stock's place in an exhibit. It is left out if it has a Problem.
type standing struct {
	Ticker, Problem string
	Days            int
	// Suspect says that the reader doubts the stock's data.
	Suspect bool
	// TotalLoss says that the stock ends worth nothing.
	TotalLoss bool
}

func (m *member) standing() standing {
	suspect := slices.ContainsFunc(m.ownNotes(), func(note string) bool { return m.input.Doubts[note] != "" })
	return standing{m.ticker, m.problem, m.input.Len(), suspect, m.lossDay > 0}
}

// ownNotes are the notes on the stock's data that the market's do not repeat.
func (m *member) ownNotes() []string {
	shared := strings.Join(m.market.Notes, " ")
	return slices.DeleteFunc(slices.Clone(m.input.Notes), func(note string) bool { return strings.Contains(shared, note) })
}

// profile is what the exhibits keep of a fitted stock: about a kilobyte.
type profile struct {
	Standing  standing
	Joint     []float64
	Converged bool
	LogLik    float64
	Doubts    string
	// Own follows ownRows, and so does Market, which is empty after a two-step fit.
	Own, Market []entry
	// Result is kept only in a panel that is listed stock by stock.
	Result *mle.Result

	Beta, P spanOfValues
	Risks   risks
	// OwnIntensity and OwnVariance are the mean idiosyncratic shares of intensity and of diffusive variance.
	OwnIntensity, OwnVariance float64
	// Slope and Unexplained are β and 1 − R² by least squares on the market.
	Slope, Unexplained float64
}

// entry is an estimate without its names. Value is NaN if it is not identified.
type entry struct {
	Value, SE float64
	Status    mle.Status
}

func entryOf(e mle.Estimate) entry {
	if e.Status == mle.Flat {
		e.Value = math.NaN()
	}
	return entry{e.Value, e.SE, e.Status}
}

// row names a line of the tables of estimates.
type row struct{ name, symbol string }

// ownRows lists parameters as the paper does, with each component's sum after its parts.
func ownRows(params []mle.Param) (rows []row) {
	for _, p := range params {
		if rows = append(rows, row{p.Name, p.Symbol}); p.Link == mle.ExpSum {
			other := params[p.Other]
			rows = append(rows, row{other.Name + "+" + p.Name, other.Symbol + " + " + p.Symbol})
		}
	}
	return rows
}

// entries looks the rows up in a result, where their names carry the prefix.
func entries(r *mle.Result, rows []row, prefix string) []entry {
	return lists.Map(rows, func(own row) entry {
		e, _ := r.Named(prefix + strings.ReplaceAll(own.name, "+", "+"+prefix))
		return entryOf(e)
	})
}

type spanOfValues struct{ Mean, SD, Min, Max float64 }

func spanOf(x []float64) spanOfValues {
	mean, sd := stat.MeanStdDev(x, nil)
	return spanOfValues{mean, sd, floats.Min(x), floats.Max(x)}
}

func (s spanOfValues) list() []float64 { return []float64{s.Mean, s.SD, s.Min, s.Max} }

// risks are the columns of Table 6: the market's and the stock's own intensity and diffusive
// variance, and the jump, idiosyncratic and idiosyncratic jump shares of the stock's variance.
type risks [7]float64

func risksOn(d *stockjump.Day) risks {
	v, total := d.Variance, d.Variance.Total()
	jump, own := v.SystematicJump+v.IdiosyncraticJump, v.IdiosyncraticDiffusive+v.IdiosyncraticJump
	return risks{d.MarketIntensity, d.MarketVariance, d.OwnIntensity, v.IdiosyncraticDiffusive, jump / total, own / total, v.IdiosyncraticJump / total}
}

// ownShares returns the idiosyncratic parts of a day's jump intensity and diffusive variance.
func ownShares(d *stockjump.Day) (intensity, variance float64) {
	v := d.Variance
	return d.OwnIntensity / (d.OwnIntensity + d.P*d.MarketIntensity), v.IdiosyncraticDiffusive / (v.IdiosyncraticDiffusive + v.SystematicDiffusive)
}

// leastSquares regresses a stock on the market, over the days on which it has a return.
func leastSquares(s stockjump.Stock) (slope, unexplained float64) {
	own, market := make([]float64, 0, len(s.Returns)), make([]float64, 0, len(s.Returns))
	for t, r := range s.Returns {
		if !math.IsNaN(r) {
			own, market = append(own, r), append(market, s.Market[t])
		}
	}
	covariance := stat.Covariance(own, market, nil)
	slope = covariance / stat.Variance(market, nil)
	return slope, 1 - slope*covariance/stat.Variance(own, nil)
}

func (p *profile) addEstimate(m *member, e estimate, form stockjump.Stock) {
	p.Joint, p.Converged, p.LogLik = e.Joint, e.Result.Converged, e.Result.LogLik
	p.Doubts = strings.Join(append(e.Result.Doubts(), lists.Map(m.ownNotes(), exhibit.Literal)...), " ")
	p.Own = entries(e.Result, ownRows(form.Params()), "")
	if len(e.Result.Estimates) == len(e.Joint) {
		p.Market = entries(e.Result, ownRows(stockjump.Market{}.Params()), marketPrefix)
	}
	if m.listed {
		p.Result = e.Result
	}
}

func (p *profile) addDays(days []stockjump.Day) {
	n := float64(len(days))
	betas, chances := make([]float64, len(days)), make([]float64, len(days))
	for t := range days {
		d := &days[t]
		betas[t], chances[t] = d.Beta, d.P
		today := risksOn(d)
		floats.AddScaled(p.Risks[:], 1/n, today[:])
		intensity, variance := ownShares(d)
		p.OwnIntensity, p.OwnVariance = p.OwnIntensity+intensity/n, p.OwnVariance+variance/n
	}
	p.Beta, p.P = spanOf(betas), spanOf(chances)
}
