package read

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// Cboe's page writes the time of a download in the browser's language and zone.
var (
	dateInTitle = regexp.MustCompile(`\pL+\.? \d\d?,? \d{4}|\d\d?\.?(?: de)? \pL+\.?(?: de)?,? \d{4}|\d{4} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?|\d\d?[/.]\d\d?[/.]\d{4}`)
	timeInTitle = regexp.MustCompile(`(?i)^\D{0,12}?(?:GMT[-+]\d+ )?(上午|下午|午前|午後|오전|오후)? ?(\d\d?)[:.](\d\d)(?::\d\d)? ?(?:([ap])\.? ?m\b\.?)?`)
	zoneInTitle = regexp.MustCompile(`\b(?:(?:GMT|UTC)(?:([-+])(\d\d?)(?::(\d\d))?)?|[ECMP][SD]T|CES?T|MES?Z|BST|JST)\b`)
	tidyTitle   = strings.NewReplacer("\u202f", " ", "\u00a0", " ", "−", "-")
	hoursEast   = map[string]int{
		"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "JST": 9,
	}
)

// titleStamp finds the date, with any time and zone, in the rows above a line.
func titleStamp(r *rows.Reader, above int, order rows.Order) (stamp rows.Stamp, ok bool) {
	for _, row := range r.Head {
		if row.Line >= above {
			break
		}
		title := tidyTitle.Replace(strings.Join(row.Fields, " "))
		for _, at := range dateInTitle.FindAllStringIndex(title, -1) {
			if stamp, err := (&rows.Dates{Order: order}).Parse([]byte(title[at[0]:at[1]])); err == nil {
				return withClock(stamp, title[at[1]:]), true
			}
		}
	}
	return stamp, false
}

func withClock(stamp rows.Stamp, rest string) rows.Stamp {
	number := func(digits string) int { n, _ := strconv.Atoi(digits); return n }
	m := timeInTitle.FindStringSubmatch(rest)
	if m == nil || number(m[2]) > 23 || number(m[3]) > 59 {
		return stamp
	}
	hour := number(m[2])
	switch strings.ToLower(m[1] + m[4]) {
	case "a", "上午", "午前", "오전":
		hour %= 12
	case "p", "下午", "午後", "오후":
		hour = hour%12 + 12
	}
	stamp.Second, stamp.HasTime = 3600*hour+60*number(m[3]), true
	if zone := zoneInTitle.FindStringSubmatch(rest); zone != nil {
		stamp.HasZone, stamp.Offset = true, 3600*(hoursEast[zone[0]]+number(zone[2]))+60*number(zone[3])
		if zone[1] == "-" {
			stamp.Offset = -stamp.Offset
		}
	}
	return stamp
}
