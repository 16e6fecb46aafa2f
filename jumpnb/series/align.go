package series

import "slices"

// Align cuts every series to the dates that all of them have.
func Align(all ...Series) []Series {
	out := make([]Series, len(all))
	if len(all) == 0 {
		return out
	}
	for i, s := range all {
		out[i] = s.emptied()
	}
	row := make([]float64, len(all))
	for _, d := range all[0].Dates {
		shared := true
		for i := 0; shared && i < len(all); i++ {
			row[i], shared = all[i].At(d)
		}
		for i := 0; shared && i < len(all); i++ {
			out[i].push(d, row[i])
		}
	}
	return out
}

// Combine applies f to two series on the dates that both have.
func Combine(name string, a, b Dated, f func(a, b float64) float64) Series {
	both := Align(a.AsSeries(), b.AsSeries())
	out := both[0].Named(name)
	for i, v := range both[1].Values {
		out.Values[i] = f(out.Values[i], v)
	}
	out.Synthetic = out.Synthetic || both[1].Synthetic
	out.history.remarks = slices.Concat(out.history.remarks, both[1].history.remarks)
	return out
}

// AsOf returns, for each of the rising dates, the latest value dated on or
// before it and at most maxAge days old. A date with no such value is left out.
func (s Series) AsOf(dates []Date, maxAge int) Series {
	out := s.redated()
	for _, d := range dates {
		if i := s.countThrough(d) - 1; i >= 0 && int(d-s.Dates[i]) <= maxAge {
			out.push(d, s.Values[i])
		}
	}
	return out
}

// Monthly returns the last value of each month, dated the month's last
// calendar day, so that daily, weekly and monthly series line up and none is
// dated before it was complete. Unlike Last, it keeps a month however early its last value.
func (s Series) Monthly() Series {
	out := s.every(Months)
	for i, d := range s.Dates {
		if next := d.MonthStart(1); i+1 == len(s.Dates) || s.Dates[i+1] >= next {
			out.push(next-1, s.Values[i])
		}
	}
	return out
}
