package sorts

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// section is one period's values for every stock, with NaN where a stock has none.
type section struct {
	// returns are simple, in percent, less the risk-free rate. The rest was known when the period began.
	returns, marketValues []float64
	signals               [][]float64
}

// mostValues bounds the numbers in memory. A panel with more is read once for each block of periods.
var mostValues = 25_000_000

// census is what was seen of the stocks.
type census struct {
	simulated bool
	// unusable gives each such stock's ticker and problem.
	unusable []string
	// valued counts the stocks with market values, and left those that end before the sample does.
	usable, valued, left int
}

// eachSection visits the periods in order. The section's slices are reused.
func (in *inputs) eachSection(holdings []holding, signals []Signal, visit func(period int, s section)) (c census, err error) {
	for _, signal := range signals {
		if err := signal.check(); err != nil {
			return c, err
		}
	}
	width := 2 + len(signals)
	columns := make([][]float64, width)
	for k := range columns {
		columns[k] = make([]float64, in.stocks)
	}
	blockLength, period := max(1, mostValues/(width*max(in.stocks, 1))), 0
	for block := range slices.Chunk(holdings, blockLength) {
		records, err := parallel.Map(in.stocks, func(i int) (record, error) { return in.record(i, block, signals) })
		if err != nil {
			return c, err
		}
		for t := range block {
			for i, r := range records {
				for k, column := range columns {
					if column[i] = math.NaN(); r.values != nil {
						column[i] = r.values[t*width+k]
					}
				}
			}
			visit(period, section{columns[0], columns[1], columns[2:]})
			period++
		}
		c = count(records)
	}
	return c, nil
}

// record is one stock in a block of periods.
type record struct {
	// values holds each period's return, market value and signals in turn. It is nil if the stock is absent.
	values                  []float64
	problem                 string
	simulated, valued, left bool
}

func (in *inputs) record(i int, block []holding, signals []Signal) (r record, err error) {
	stock, err := in.stock(i)
	if err != nil {
		return r, err
	}
	if stock.Problem != "" {
		return record{problem: stock.Ticker + ": " + stock.Problem}, nil
	}
	returns := in.totalReturns(stock)
	r.valued, r.left = stock.MarketValue.Len() > 0, returns.Span().To < in.index.Span().To-longestClosure
	if span := returns.Span(); returns.Len() == 0 || span.To < block[0].formed || span.From > block[len(block)-1].To {
		return r, nil
	}
	known := []series.Series{stock.MarketValue}
	for _, signal := range signals {
		values, err := signal.Values(stock)
		if err != nil {
			return r, err
		}
		if _, err := series.New(signal.Name+" of "+stock.Ticker, values.Dates, make([]float64, values.Len())); err != nil {
			return r, err
		}
		known, r.simulated = append(known, values), r.simulated || values.Synthetic
	}
	width := 1 + len(known)
	r.values = slices.Repeat([]float64{math.NaN()}, width*len(block))
	for k, s := range known {
		frequency := s.Period()
		for t, h := range block {
			if trades(stock, h.formed) {
				r.values[t*width+1+k] = latest(s, frequency, h.known)
			}
		}
	}
	for t, h := range block {
		r.values[t*width] = compounded(returns.Within(h.Window).Values) - h.riskFree
	}
	return r, nil
}

// totalReturns are log returns with the risk-free rate put back, and -∞ for a
// total loss. A delisting that is paid out after a halt counts on the first day
// of the halt, as CRSP has it, since the holder could not sell in between.
func (in *inputs) totalReturns(stock sample.Stock) series.Series {
	s := series.Series{Dates: slices.Clone(stock.Dates), Values: slices.Clone(stock.Values)}
	for t, d := range s.Dates {
		s.Values[t] += in.rate(d)
	}
	if stock.TotalLoss != nil {
		s.Dates, s.Values = append(s.Dates, *stock.TotalLoss), append(s.Values, math.Inf(-1))
	}
	if last := s.Len() - 1; last > 0 && (stock.TotalLoss != nil || s.Dates[last] < in.index.Span().To) {
		if halt := in.index.Within(series.Window{From: s.Dates[last-1] + 1, To: s.Dates[last]}); halt.Len() > 0 {
			s.Dates[last] = halt.Dates[0]
		}
	}
	return s
}

// trades reports whether the stock could be bought at a day's close.
func trades(stock sample.Stock, d series.Date) bool {
	_, hasReturn := stock.At(d)
	_, hasValue := stock.MarketValue.At(d)
	return (hasReturn || hasValue) && (stock.TotalLoss == nil || d < *stock.TotalLoss)
}

// latest is the last value dated on or before d, of a series with one each
// period. It is NaN if it is not finite, or if the next value is overdue: by a
// week for a daily series, and otherwise by the end of the following period.
func latest(s series.Series, p series.Period, d series.Date) float64 {
	oldest := d - 7
	if p != series.Days {
		oldest = p.Around(p.Around(d+1).From - 1).From
	}
	recent := s.Within(series.Window{From: oldest, To: d}).Values
	if len(recent) == 0 || math.IsInf(recent[len(recent)-1], 0) {
		return math.NaN()
	}
	return recent[len(recent)-1]
}

// compounded is the simple return of some log returns, or NaN if there are none.
func compounded(logReturns []float64) float64 {
	if len(logReturns) == 0 {
		return math.NaN()
	}
	sum := 0.0
	for _, r := range logReturns {
		sum += r
	}
	return simple(sum)
}

func count(records []record) (c census) {
	one := map[bool]int{true: 1}
	for _, r := range records {
		if r.problem != "" {
			c.unusable = append(c.unusable, r.problem)
			continue
		}
		c.usable, c.valued, c.left = c.usable+1, c.valued+one[r.valued], c.left+one[r.left]
		c.simulated = c.simulated || r.simulated
	}
	return c
}

// lacksValues is the error for stocks that have no market values, if they are needed.
func (c census) lacksValues(needed bool) error {
	if !needed || c.valued > 0 || c.usable == 0 {
		return nil
	}
	return &sample.MissingError{Role: "stocks", Reason: "has no market values, which value weights and size need; " +
		"give a file with prices and shares outstanding, such as CRSP's PRC and SHROUT"}
}

// describe notes the stocks and the periods that a result covers.
func (in *inputs) describe(caption *exhibit.Caption, c census, covered series.Series, others ...sample.Source) {
	sample.Describe(caption, sample.Input{Series: covered, Source: in.source}, others...)
	caption.Simulated = caption.Simulated || c.simulated
	if n := len(c.unusable); n > 0 {
		const mostNamed = 5
		named := exhibit.Literal(strings.Join(c.unusable[:min(n, mostNamed)], "; "))
		caption.Detail("", "Stocks that cannot be used, or have no day in these dates: %d, such as %s.", n, named)
	}
	if c.left == 0 && !in.source.Simulated {
		caption.Doubt("", "the stocks are all survivors", "No stock leaves before the sample ends, so the returns miss those that failed.")
	}
	if in.riskFree.Len() == 0 {
		caption.Detail("", "The sample has no risk-free rate, so the returns are not in excess of one.")
	}
}

func tooFewPeriods(have int, p series.Period, need string) error {
	return &sample.MissingError{Role: "stocks", Reason: fmt.Sprintf("has %d %ss with %s, and this needs %d", have, p, need, fewestPeriods)}
}

// fewestPeriods is enough for an alpha on six factors to have a standard error.
const fewestPeriods = 12
