package table

import "github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"

// Track is a series to read: its column, and the others that bear on it.
type Track struct {
	// Name is the asset's, or empty if the file holds only one. Heading is the column's.
	Name, Heading string
	Meaning       heading.Meaning
	// Witness heads the prices that go with returns, or the returns that go with prices. It may be empty.
	Witness string
	// Vendors says that the column is one whose kind the layout states.
	Vendors bool

	dating                  *dating
	value, witness, volume  int
	divisor, multiplier     int
	delisting               int
	size, shares, lastPrice int
	sizeScale               float64
	// common says that every stock's rows repeat the series.
	common bool
}

// track gathers what bears on a column: the asset's other fields, and the vendor's conventions.
func (t *Table) track(a asset, column int) Track {
	l, folded := t.Layout, heading.Fold(t.names[column])
	field := func(meanings ...heading.Meaning) int {
		for _, meaning := range meanings {
			for _, i := range a.columns {
				if i != column && t.senses[i].Meaning == meaning && t.datingOf(i) == t.datingOf(column) {
					return i
				}
			}
		}
		return none
	}
	k := Track{
		Name: a.name, Heading: t.title(column), Meaning: t.senses[column].Meaning, dating: t.datingOf(column),
		value: column, witness: none, volume: field(heading.Volume), divisor: none, multiplier: none, delisting: t.first(l.delisting[folded]),
		size: field(heading.MarketValue), shares: field(heading.Shares), lastPrice: field(heading.Close), sizeScale: 1,
		common: listed(l.common, folded),
	}
	switch {
	case listed(l.excess, folded):
		k.Meaning, k.Vendors = heading.Excess, true
	case listed(l.returns, folded) || k.common:
		k.Meaning, k.Vendors = heading.Return, true
	case listed(l.prices, folded):
		k.Meaning, k.Vendors = heading.Close, true
		k.divisor, k.multiplier = t.first(l.divisor), t.first(l.multiplier)
	}
	if k.Meaning == heading.Close {
		k.lastPrice = column
	}
	if l.signedPrices {
		k.volume = none // a day without trades has a price all the same
	} else if k.Meaning == heading.Close {
		k.witness = field(heading.Return, heading.Change)
	} else if !k.Vendors && (k.Meaning == heading.Return || k.Meaning == heading.Change) {
		k.witness = field(heading.Adjusted, heading.Close)
	}
	if k.witness != none {
		k.Witness = t.title(k.witness)
	}
	if size := t.first(l.size); size != none {
		k.size, k.sizeScale = size, l.sizeScale
	} else if shares, price := t.first(l.shares), t.first(l.prices); shares != none && price != none {
		k.size, k.shares, k.lastPrice, k.sizeScale = none, shares, price, l.sharesScale
	}
	if k.common || k.lastPrice == none {
		k.shares = none
	}
	if k.common {
		k.size = none
	}
	return k
}
