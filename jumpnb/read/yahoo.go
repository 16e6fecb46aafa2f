package read

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

type chartBody struct {
	Chart struct {
		Error  *struct{ Description string }
		Result []struct {
			Meta       struct{ Symbol, ExchangeTimezoneName string }
			Timestamp  []int64
			Indicators struct {
				Quote    []struct{ Close []*float64 }
				Adjclose []struct{ Adjclose []*float64 }
			}
		}
	}
}

// yahooChart reads a response of Yahoo's chart service, if the file is JSON.
func yahooChart(path string) (c *column, isChart bool, err error) {
	text, file, err := rows.Text(path)
	if err != nil {
		return nil, false, err
	}
	defer file.Close()
	if head, _ := text.Peek(64); !bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		return nil, false, nil
	}
	var body chartBody
	err = json.NewDecoder(io.LimitReader(text, rows.MaxJSON)).Decode(&body)
	switch chart := body.Chart; {
	case chart.Error != nil:
		return nil, true, fmt.Errorf("%s is an error from Yahoo (%s): check the symbol", path, chart.Error.Description)
	case err != nil || len(chart.Result) == 0:
		return nil, true, fmt.Errorf("%s is JSON, but not a whole Yahoo chart response: download it again, or save the data as CSV", path)
	case len(chart.Result[0].Timestamp) == 0:
		return nil, true, fmt.Errorf("%s has no bars: ask Yahoo for other dates", path)
	}
	result := body.Chart.Result[0]
	heading, prices := "adjclose", []*float64(nil)
	if adjusted, quote := result.Indicators.Adjclose, result.Indicators.Quote; len(adjusted) > 0 {
		prices = adjusted[0].Adjclose
	} else if len(quote) > 0 {
		heading, prices = "close", quote[0].Close
	}
	zone, err := time.LoadLocation(result.Meta.ExchangeTimezoneName)
	if err != nil || len(prices) != len(result.Timestamp) {
		return nil, true, fmt.Errorf("%s has an unknown time zone, or not one price for each bar: download it again", path)
	}
	c = &column{path: path, name: result.Meta.Symbol, heading: heading, dated: true, report: Report{Layout: "Yahoo chart", Column: heading}}
	for i, price := range prices {
		if price == nil {
			c.report.drop("no value")
		} else {
			c.values = append(c.values, observation{series.DateOf(time.Unix(result.Timestamp[i], 0).In(zone)), int32(i + 1), *price})
		}
	}
	return c, true, nil
}
