package rows

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var clockPattern = regexp.MustCompile(`(?i)(?:^|[ T@,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|(?:utc|gmt)?[-+]\d\d:?\d\d|[-+]\d\d|e[sd]?t)?$|[ T](\d\d)(\d\d)(\d\d)$`)

// Clock reads a time of day that stands alone, such as 09:30, 9:30 AM or 093000.
func Clock(field []byte) (Stamp, error) {
	text := string(field)
	if v, err := strconv.ParseFloat(text, 64); err == nil && v >= 0 && v < 1 {
		return Stamp{Second: int(math.Round(v * 86400)), HasTime: true}, nil
	} else if err == nil && len(text) <= 4 {
		text = fmt.Sprintf("%04d00", int(v))
	} else if err == nil {
		text = fmt.Sprintf("%06d", int(v))
	}
	if rest, s, err := cutClock(" " + text); err == nil && rest == "" {
		return s, nil
	}
	return Stamp{}, fmt.Errorf("%.40q is not a time of day: write it as HH:MM", String(field))
}

func cutClock(text string) (rest string, s Stamp, err error) {
	m := clockPattern.FindStringSubmatch(text)
	if m == nil {
		return text, s, nil
	}
	hour, minute, second := number(m[1]+m[6]), number(m[2]+m[7]), number(m[3]+m[8])
	if m[4] != "" {
		if hour %= 12; strings.EqualFold(m[4], "pm") {
			hour += 12
		}
	}
	if hour > 24 || minute > 59 || second > 60 {
		return text, s, errNoDate
	}
	zone := strings.ToLower(m[5])
	if len(zone) > len("gmt") {
		zone = strings.TrimLeft(zone, "utcgm")
	}
	s = Stamp{Second: 3600*hour + 60*minute + second, HasTime: true, HasZone: zone != "" && zone[0] != 'e'}
	if s.HasZone && zone[0] < 'a' {
		hhmm := number((strings.ReplaceAll(zone, ":", "") + "00")[:5])
		s.Offset = hhmm/100*3600 + hhmm%100*60
	}
	return text[:len(text)-len(m[0])], s, nil
}
