package read

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// dayProfile is what happens in each minute of the day, in or out of the session. It is the evidence on a file's clock.
type dayProfile struct {
	// days counts those with a row in the minute, and moves sums the sizes of the returns.
	days  [minutesPerDay]int
	moves [minutesPerDay]float64

	last       rows.Stamp
	lastPrice  float64
	lastSymbol string
}

func (p *dayProfile) add(stamp rows.Stamp, price float64, symbol string) {
	minute := (stamp.Second/60%minutesPerDay + minutesPerDay) % minutesPerDay
	if stamp.Date != p.last.Date || stamp.Second/60 != p.last.Second/60 {
		p.days[minute]++
	}
	if stamp.Date == p.last.Date && symbol == p.lastSymbol && p.lastPrice > 0 {
		p.moves[minute] += math.Abs(price/p.lastPrice - 1)
	}
	p.last, p.lastPrice, p.lastSymbol = stamp, price, symbol
}

// pause returns the last minute before the usual day's longest pause, the first after it, and its length.
func (p *dayProfile) pause() (last, first, length int) {
	busiest, previous := slices.Max(p.days[:]), -1
	for i := range 2 * minutesPerDay {
		if 10*p.days[i%minutesPerDay] > busiest {
			if previous >= 0 && i-previous > length {
				last, first, length = previous%minutesPerDay, i%minutesPerDay, i-previous
			}
			previous = i
		}
	}
	return last, first, length
}

// stamps returns the end of a bar that the day's first and last stamps show, as 04:05 to 20:00 and 04:00 to 19:55 do. It may be neither.
func (p *dayProfile) stamps(spacing int) Stamps {
	switch last, first, pause := p.pause(); {
	case pause <= 2*spacing || spacing >= 30:
	case first%30 == spacing && last%30 == 0:
		return BarEnd
	case first%30 == 0 && (last+spacing)%30 == 0:
		return BarStart
	}
	return ""
}

func clockOf(minute int) string { return fmt.Sprintf("%02d:%02d", minute/60, minute%60) }

// checkNewYork looks for signs that stamps which name no zone are not New York's. There stocks
// trade from 04:00 to 20:00 at most, futures rest around 17:00, and evenings are calmer than mornings.
func (p *dayProfile) checkNewYork(path string, spacing int, report *Report) error {
	const cure = "set the time zone option (--time-zone) to the zone of the stamps, such as UTC, or give another exchange's hours with --hours"
	const earliest, latest, hour = 4 * 60, 20 * 60, 60
	last, first, pause := p.pause()
	sum := func(from, to int) (total float64) {
		for _, move := range p.moves[from:to] {
			total += move
		}
		return total
	}
	runs := fmt.Sprintf("the usual day runs from %s to %s", clockOf(first), clockOf(last))
	shifted := pause > 3*hour && (first < earliest-30 || last > latest+30 || first > last)
	switch {
	case shifted && pause >= 7*hour-spacing && pause <= 8*hour+spacing:
		return fmt.Errorf("%s: %s, like New York's 04:00 to 20:00 on another clock: %s", path, runs, cure)
	case shifted, pause <= 3*hour && pause > max(45, 2*spacing) && (last < 15*hour+30 || last > 18*hour):
		report.flag("The stamps may not be New York's", "%s. If they are not, %s", runs, cure)
	case sum(17*hour, 20*hour) > 1.4*sum(9*hour+30, 12*hour+30):
		report.flag("The stamps may not be New York's", "prices move more after 17:00 than after 09:30. If they are not, %s", cure)
	}
	return nil
}
