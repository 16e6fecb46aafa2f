package exhibit

import (
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// roundTicks labels multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

// Ticks implements plot.Ticker.
func (roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	exponent := math.Floor(math.Log10((high - low) / 6))
	step := math.Pow(10, exponent)
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6.5 {
			step *= factor
		}
	}
	for k := math.Ceil(low/step - 1e-9); k*step <= high+1e-9*step && len(ticks) < 12; k++ {
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, low), high), Label: tickLabel(k*step, step, max(-low, high))})
	}
	return ticks
}

// tickLabel prints v to the digit of step, with a power of ten on an axis that would need a row of zeros.
func tickLabel(v, step, largest float64) string {
	decade := func(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }
	power := decade(largest)
	if -5 < power && power < 7 {
		return minusSign(Number(0, max(-decade(step), 0)).format(v), true)
	} else if v == 0 {
		return "0"
	}
	digits := Number(0, max(power-decade(step), 0)).format(v / math.Pow10(power))
	return minusSign(digits, true) + "×10^{" + minusSign(strconv.Itoa(power), true) + "}"
}

// logTicks labels powers of ten, and 2 and 5 times them on a short axis.
type logTicks struct{}

// Ticks implements plot.Ticker.
func (logTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	if high/low < 4 {
		return roundTicks{}.Ticks(low, high)
	}
	factors := []float64{1}
	if high/low < 300 {
		factors = []float64{1, 2, 5}
	}
	for e := math.Floor(math.Log10(low)); e <= math.Log10(high); e += math.Ceil(math.Log10(high/low) / 7) {
		for _, factor := range factors {
			if v := factor * math.Pow(10, e); low <= v && v <= high {
				ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 5, 64)})
			}
		}
	}
	return ticks
}

// calendarTicks labels days, months or years on an axis of series.Date values.
type calendarTicks struct{ width vg.Length }

// Ticks implements plot.Ticker.
func (c calendarTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	most := max(float64(c.width)/55, 4.5) // labels of a month and a year that fit
	first, last := series.Date(math.Ceil(low)), series.Date(math.Floor(high))
	if high-low < 75 {
		for d := first; d <= last; d += series.Date(math.Ceil((high - low) / (most - 2))) {
			ticks = append(ticks, plot.Tick{Value: float64(d), Label: d.String()})
		}
		return ticks
	}
	months, layout := 0, "Jan 2006"
	for _, months = range []int{1, 2, 3, 6, 12, 24, 60, 120, 240, 600} {
		count := (high - low) / 30.44 / float64(months)
		if count <= most || months >= 12 && count <= 1.3*most {
			break
		}
	}
	if months >= 12 {
		layout = "2006"
	}
	for d := first.MonthStart(0); d <= last; d = d.MonthStart(1) {
		if t := d.Time(); d >= first && (12*t.Year()+int(t.Month()-time.January))%months == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(d), Label: t.Format(layout)})
		}
	}
	return ticks
}
