package sample

import (
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// record is what a panel keeps of a stock.
type record struct {
	returns, marketValue series.Series
	// since has the date of the price before each return. It is empty if the file held returns.
	since []series.Date

	Problem   string       `json:",omitempty"`
	Excess    bool         `json:",omitempty"`
	TotalLoss *series.Date `json:",omitempty"`
	Doubts    []doubt      `json:",omitempty"`
}

// doubt is read.Doubt with its dates as numbers, since an open end has no spelling.
type doubt struct {
	Text, Brief string
	From, To    int32
}

func recordOf(m read.Member) record {
	r := record{returns: m.Returns, marketValue: m.MarketValue, Problem: m.Problem, Excess: m.Excess, TotalLoss: m.TotalLoss}
	// A delisting return has no price of its own, and always counts.
	for i, k := 0, 0; m.Prices.Len() > 0 && i < m.Returns.Len(); i++ {
		date := m.Returns.Dates[i]
		for k < m.Prices.Len() && m.Prices.Dates[k] < date {
			k++
		}
		if k > 0 && k < m.Prices.Len() && m.Prices.Dates[k] == date {
			date = m.Prices.Dates[k-1]
		}
		r.since = append(r.since, date)
	}
	for _, d := range m.Doubts {
		r.Doubts = append(r.Doubts, doubt{d.Text, d.Brief, int32(d.Span.From), int32(d.Span.To)})
	}
	return r
}

func (r record) doubts() (all []read.Doubt) {
	for _, d := range r.Doubts {
		all = append(all, read.Doubt{Text: d.Text, Brief: d.Brief, Span: series.Window{From: series.Date(d.From), To: series.Date(d.To)}})
	}
	return all
}

func (r *record) lists() ([]*[]series.Date, []*[]float64) {
	return []*[]series.Date{&r.returns.Dates, &r.marketValue.Dates, &r.since}, []*[]float64{&r.returns.Values, &r.marketValue.Values}
}

// encode writes each list after its length, and then the rest as JSON.
func (r record) encode() []byte {
	order := binary.LittleEndian
	content := make([]byte, 0, 12*(r.returns.Len()+r.marketValue.Len())+4*len(r.since)+64)
	dates, values := r.lists()
	for _, list := range dates {
		content = order.AppendUint32(content, uint32(len(*list)))
		for _, d := range *list {
			content = order.AppendUint32(content, uint32(d))
		}
	}
	for _, list := range values {
		content = order.AppendUint32(content, uint32(len(*list)))
		for _, v := range *list {
			content = order.AppendUint64(content, math.Float64bits(v))
		}
	}
	rest, _ := json.Marshal(r) // it has nothing that could fail
	return append(content, rest...)
}

// decodeRecord trusts its input, which has passed a checksum.
func decodeRecord(content []byte) (r record, err error) {
	order := binary.LittleEndian
	next := func(size int) (field []byte) {
		field, content = content[:size], content[size:]
		return field
	}
	dates, values := r.lists()
	for _, list := range dates {
		if n := order.Uint32(next(4)); n > 0 {
			*list = make([]series.Date, n)
		}
		for i := range *list {
			(*list)[i] = series.Date(order.Uint32(next(4)))
		}
	}
	for _, list := range values {
		if n := order.Uint32(next(4)); n > 0 {
			*list = make([]float64, n)
		}
		for i := range *list {
			(*list)[i] = math.Float64frombits(order.Uint64(next(8)))
		}
	}
	err = json.Unmarshal(content, &r)
	return r, err
}

// onDaysOf drops the returns from prices that skip a day of the index.
func (r record) onDaysOf(index []series.Date) series.Series {
	if r.since == nil {
		return r.returns
	}
	kept := r.returns
	kept.Dates, kept.Values = make([]series.Date, 0, kept.Len()), make([]float64, 0, kept.Len())
	for i, date := range r.returns.Dates {
		for len(index) > 0 && index[0] <= r.since[i] {
			index = index[1:]
		}
		if len(index) == 0 || index[0] >= date {
			kept.Dates, kept.Values = append(kept.Dates, date), append(kept.Values, r.returns.Values[i])
		}
	}
	return kept
}
