package exhibit

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Cell is one entry of a table. The zero value is blank. A NaN prints as a dash.
type Cell struct {
	// Value is the number, at full precision.
	Value float64
	// Second is the number in brackets: a t-statistic, a standard error, or the natural logarithm of a p-value.
	Second float64
	Text   string

	numeric     bool
	digits      int
	significant bool
	second      secondKind
	marks       string
	stars       string
	// tested says that testP, and not the bracket, decides the stars.
	tested bool
	testP  float64
}

// secondKind names the number in brackets.
type secondKind string

const (
	tStatistic    secondKind = "t"
	standardError secondKind = "s.e."
	pValue        secondKind = "p"
)

// Text is a cell of words.
func Text(text string) Cell { return Cell{Text: text} }

// Number prints with the given number of decimals.
func Number(v float64, decimals int) Cell { return Cell{Value: v, numeric: true, digits: decimals} }

// Numbers makes a cell of each value.
func Numbers(decimals int, values ...float64) []Cell {
	cells := make([]Cell, len(values))
	for i, v := range values {
		cells[i] = Number(v, decimals)
	}
	return cells
}

// Significant prints with the given number of significant digits.
func Significant(v float64, digits int) Cell {
	return Cell{Value: v, numeric: true, digits: digits, significant: true}
}

// Count is a whole number.
func Count(n int) Cell { return Number(float64(n), 0) }

// WithT adds a t-statistic in brackets.
func (c Cell) WithT(t float64) Cell { return c.with(tStatistic, t) }

// WithSE adds a standard error in brackets.
func (c Cell) WithSE(se float64) Cell { return c.with(standardError, se) }

// WithLogP adds a p-value in brackets. It is given as its natural logarithm, so that none is too small to print.
func (c Cell) WithLogP(logP float64) Cell { return c.with(pValue, logP) }

// StarredBy gives the p-value by which Table.WithStars judges the cell, in
// place of the normal law's. With NaN, it gets no stars.
func (c Cell) StarredBy(p float64) Cell {
	c.tested, c.testP = true, p
	return c
}

// p is the two-sided p-value of the cell against zero, or NaN if it has none.
func (c Cell) p() float64 {
	switch {
	case c.tested:
		return c.testP
	case c.second == pValue:
		return math.Exp(c.Second)
	case c.second == "":
		return math.NaN()
	}
	return math.Erfc(math.Abs(c.bracketed(tStatistic).Second) / math.Sqrt2)
}

// bracketed swaps a t-statistic for a standard error or back: each is the value over the other.
func (c Cell) bracketed(kind secondKind) Cell {
	if c.second == kind || c.second == pValue || c.second == "" {
		return c
	}
	if c.Second == 0 {
		return c.with(kind, math.NaN())
	}
	return c.with(kind, c.Value/c.Second)
}

func (c Cell) markList() []string {
	return strings.FieldsFunc(c.marks, func(r rune) bool { return r == ',' })
}

func (c Cell) with(kind secondKind, v float64) Cell {
	c.second, c.Second = kind, v
	return c
}

const undefined = "–"

func (c Cell) format(v float64) string {
	digits := c.digits
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return undefined
	case math.IsInf(v, 0):
		return strings.TrimSuffix(strings.TrimPrefix(fmt.Sprint(v), "+"), "Inf") + "∞"
	case size >= 1e9, c.significant && size < 1e-4 && v != 0:
		return strconv.FormatFloat(v, 'e', 2, 64)
	case c.significant && v == 0:
		return "0"
	case c.significant:
		digits = max(c.digits-1-int(math.Floor(math.Log10(size))), 0)
	}
	text := strconv.FormatFloat(v, 'f', digits, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// printed returns the cell as it is read, and its bracket if it has one.
func (c Cell) printed() (main, bracket string) {
	if !c.numeric {
		return c.Text, ""
	}
	switch c.second {
	case tStatistic:
		bracket = Number(0, 2).format(c.Second)
	case standardError:
		bracket = c.format(c.Second)
	case pValue:
		if bracket = Number(0, 4).format(math.Exp(c.Second)); c.Second < math.Log(1e-3) {
			bracket = powerOfTen(c.Second, 2)
		}
	default:
		return c.format(c.Value), ""
	}
	return c.format(c.Value), "(" + bracket + ")"
}

// powerOfTen writes exp(logarithm) in scientific notation, even beyond the range of a float64.
func powerOfTen(logarithm float64, decimals int) string {
	if math.IsInf(logarithm, -1) {
		return "0"
	}
	whole := math.Floor(logarithm / math.Ln10)
	mantissa, carry, _ := strings.Cut(strconv.FormatFloat(math.Exp(logarithm-whole*math.Ln10), 'e', decimals, 64), "e")
	extra, _ := strconv.Atoi(carry)
	return fmt.Sprintf("%se%03d", mantissa, int(whole)+extra)
}
