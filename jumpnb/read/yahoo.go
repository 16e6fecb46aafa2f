package read

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// chartBody has arrays of one, so that further elements take no memory.
type chartBody struct {
	Chart struct {
		Error  *struct{ Description string }
		Result [1]*chartResult
	}
}

type chartResult struct {
	Meta struct {
		Symbol, ExchangeTimezoneName string
		// RegularMarketTime is that of the last trade, when the response was made.
		RegularMarketTime    int64
		CurrentTradingPeriod struct{ Regular struct{ End int64 } }
	}
	Timestamp  []int64
	Indicators struct {
		Quote    [1]struct{ Close []chartPrice }
		Adjclose [1]struct{ Adjclose []chartPrice }
	}
}

// chartPrice is NaN for null.
type chartPrice float64

func (p *chartPrice) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*p = chartPrice(math.NaN())
		return nil
	}
	v, err := strconv.ParseFloat(string(text), 64)
	*p = chartPrice(v)
	return err
}

// yahooChart reads a response of Yahoo's chart service, if the file is JSON.
func yahooChart(path string) (c *column, isChart bool, err error) {
	text := rows.OpenJSON(path)
	if text == nil {
		return nil, false, nil
	}
	defer text.Close()
	var body chartBody
	limited := &io.LimitedReader{R: text, N: rows.MaxJSON + 1}
	err = json.NewDecoder(limited).Decode(&body)
	result := body.Chart.Result[0]
	switch {
	case limited.N == 0:
		return nil, true, fmt.Errorf("%s: %w", path, rows.ErrLargeJSON)
	case body.Chart.Error != nil:
		return nil, true, fmt.Errorf("%s is an error from Yahoo (%.200s): check the symbol", path, body.Chart.Error.Description)
	case err != nil || result == nil:
		return nil, true, fmt.Errorf("%s is JSON, but not a whole Yahoo chart response: download it again, or save the data as CSV", path)
	case len(result.Timestamp) == 0:
		return nil, true, fmt.Errorf("%s has no bars: ask Yahoo for other dates", path)
	}
	heading, prices := "adjclose", result.Indicators.Adjclose[0].Adjclose
	if prices == nil {
		heading, prices = "close", result.Indicators.Quote[0].Close
	}
	zone, err := time.LoadLocation(result.Meta.ExchangeTimezoneName)
	if err != nil || len(prices) != len(result.Timestamp) {
		return nil, true, fmt.Errorf("%s has an unknown time zone, or not one price for each bar: download it again", path)
	}
	c = &column{path: path, name: result.Meta.Symbol, heading: heading, dated: true, report: Report{Layout: "Yahoo chart", Column: heading}}
	finished := result.finishedBars(prices, zone)
	for i, price := range prices {
		switch {
		case i >= finished:
			c.report.drop("live bar")
		case math.IsNaN(float64(price)):
			c.report.drop("no value")
		default:
			date := series.DateOf(time.Unix(result.Timestamp[i], 0).In(zone))
			c.values = append(c.values, observation{Date: date, Line: int32(i + 1), Value: float64(price)})
		}
	}
	return c, true, nil
}

// finishedBars counts the bars before the live one, which Yahoo adds whatever dates
// were asked for. A finished bar is stamped at the opening, and a live one often at its last trade.
func (r *chartResult) finishedBars(prices []chartPrice, zone *time.Location) int {
	n, session := len(prices), r.Meta.CurrentTradingPeriod.Regular
	if n > 1 {
		last, previous := time.Unix(r.Timestamp[n-1], 0).In(zone), time.Unix(r.Timestamp[n-2], 0).In(zone)
		repeatsTheDay := series.DateOf(last) == series.DateOf(previous) && !math.IsNaN(float64(prices[n-2]))
		offTheOpening := last.Format(time.TimeOnly) != previous.Format(time.TimeOnly) && last.Unix()%86400 != previous.Unix()%86400
		if repeatsTheDay || offTheOpening && session.End == 0 {
			n--
		}
	}
	if stillOpen := r.Meta.RegularMarketTime < session.End; stillOpen {
		today := series.DateOf(time.Unix(session.End-1, 0).In(zone))
		for n > 0 && series.DateOf(time.Unix(r.Timestamp[n-1], 0).In(zone)) >= today {
			n--
		}
	}
	return n
}
