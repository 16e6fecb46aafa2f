package read

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/nyse"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const (
	newYork       = "America/New_York"
	newYorkHours  = "09:30-16:00 " + newYork
	minutesPerDay = 24 * 60
)

// exchange is where and when a market trades.
type exchange struct {
	// spans are in minutes from the midnight that begins the day of the close, so an evening's opening is negative.
	spans [][2]int
	// zone is that of the spans, and stampZone that of stamps which name none. Both are nil if the file's own clock is meant.
	zone, stampZone *time.Location
	text            string
	// assumed says that the user gave no hours.
	assumed bool
}

var (
	spanPattern  = regexp.MustCompile(`(\d\d?):?(\d\d) ?[-–] ?(\d\d?):?(\d\d)`)
	hoursPattern = regexp.MustCompile(`^(?:` + spanPattern.String() + `[ ,;]*)+`)
)

// exchange reads hours such as "09:00-11:30,12:30-15:00 Asia/Tokyo". Either of their zone and the stamps' stands in for the other.
func (o Options) exchange() (e exchange, err error) {
	if e.text, e.assumed = strings.TrimSpace(o.Hours), o.Hours == ""; e.assumed {
		e.text = newYorkHours
	}
	bad := fmt.Errorf("%q are no exchange hours: write them as in \"09:00-17:30 Europe/Berlin\", or with a break as in \"09:00-11:30,12:30-15:00 Asia/Tokyo\"", o.Hours)
	clock, latest := hoursPattern.FindString(e.text), -1
	for _, m := range spanPattern.FindAllStringSubmatch(clock, -1) {
		var span [2]int
		for i := range span {
			hour, _ := strconv.Atoi(m[1+2*i])
			minute, _ := strconv.Atoi(m[2+2*i])
			if span[i] = 60*hour + minute; minute > 59 || span[i] > minutesPerDay {
				return e, bad
			}
			if span[i] <= latest {
				span[i] += minutesPerDay
			}
			latest = span[i]
		}
		e.spans = append(e.spans, span)
	}
	if len(e.spans) == 0 || latest-e.spans[0][0] > minutesPerDay || e.length() < 30 {
		return e, bad
	}
	for i := 0; latest > minutesPerDay && i < len(e.spans); i++ {
		e.spans[i] = [2]int{e.spans[i][0] - minutesPerDay, e.spans[i][1] - minutesPerDay}
	}
	own := strings.TrimSpace(e.text[len(clock):])
	if own == "" && o.TimeZone == "" {
		return e, nil
	}
	if e.zone, err = time.LoadLocation(cmp.Or(own, o.TimeZone)); err == nil {
		e.stampZone, err = time.LoadLocation(cmp.Or(o.TimeZone, own))
	}
	if err != nil {
		return e, fmt.Errorf("%w: name a zone such as UTC or America/Chicago", err)
	}
	if e.stampZone.String() == e.zone.String() {
		e.stampZone = e.zone
	}
	return e, nil
}

// length is the minutes of trading in a full day.
func (e exchange) length() (minutes int) {
	for _, span := range e.spans {
		minutes += span[1] - span[0]
	}
	return minutes
}

// traded returns the minutes of trading up to a minute of the day, which are negative before the opening.
// It is false in a break and after the close.
func (e exchange) traded(minute int) (minutes int, ok bool) {
	for i, span := range e.spans {
		if minute <= span[1] {
			return minutes + minute - span[0], i == 0 || minute >= span[0]
		}
		minutes += span[1] - span[0]
	}
	return 0, false
}

// local returns a stamp on the exchange's clock, which must have a zone if the stamp does.
func (e exchange) local(s rows.Stamp) rows.Stamp {
	if !s.HasZone && e.stampZone == e.zone {
		return s
	}
	zone := e.stampZone
	if s.HasZone {
		zone = time.UTC
	}
	year, month, day := s.Date.Time().Date()
	t := time.Date(year, month, day, 0, 0, s.Second-s.Offset, 0, zone).In(e.zone)
	hour, minute, second := t.Clock()
	return rows.Stamp{Date: series.DateOf(t), Second: 3600*hour + 60*minute + second, HasTime: true}
}

func isWeekend(d series.Date) bool { return d.Weekday() == time.Saturday || d.Weekday() == time.Sunday }

// lastOpen returns the latest day up to d on which the exchange trades. Only the holidays of the United States are known.
func (e exchange) lastOpen(d series.Date) series.Date {
	american := e.zone != nil && (e.zone.String() == newYork || e.zone.String() == "America/Chicago")
	for isWeekend(d) || american && nyse.Closed(d.Time()) {
		d--
	}
	return d
}

// settlement returns the day on which an option settles, from the expiry that is listed for it.
//
// Standard options were listed until 2015, and by some vendors still are, for the Saturday after the
// third Friday. They settle on the Friday or, if that is a holiday, the Thursday. One that settles
// at the opening is sometimes listed for the Thursday on which it last trades.
func (e exchange) settlement(listed series.Date, atOpening bool) series.Date {
	isThirdFriday := func(d series.Date) bool { return d.Weekday() == time.Friday && (d.Time().Day()+6)/7 == 3 }
	switch {
	case isThirdFriday(listed), isThirdFriday(listed - 1), listed.Weekday() == time.Saturday && listed.Year() <= lastSaturdayYear:
		return e.lastOpen(listed)
	case atOpening && isThirdFriday(listed+1):
		return e.lastOpen(listed + 1)
	}
	return listed
}

const lastSaturdayYear = 2015
