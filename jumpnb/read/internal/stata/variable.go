package stata

import (
	"bytes"
	"math"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// The kinds of variable. One up to longestString is a string of that width.
const (
	longestString  = 2045
	longStringKind = 32768
	aliasKind      = 65525
	doubleKind     = 65526
	floatKind      = 65527
	longKind       = 65528
	intKind        = 65529
	byteKind       = 65530
)

type variable struct {
	name     []byte
	kind     int
	labelSet string
	// period is the letter after %t in a date's format, and otherwise 0.
	period byte
}

// width is in bytes, and -1 for an unknown kind.
func (v *variable) width() int {
	switch v.kind {
	case aliasKind:
		return 0
	case byteKind:
		return 1
	case intKind:
		return 2
	case longKind, floatKind:
		return 4
	case doubleKind, longStringKind:
		return 8
	}
	if v.kind > longestString {
		return -1
	}
	return v.kind
}

func periodOf(format []byte) byte {
	switch format = bytes.TrimLeft(format, "%-"); {
	case bytes.HasPrefix(format, []byte("d")):
		return 'd'
	case len(format) > 1 && format[0] == 't' && bytes.IndexByte([]byte("cCdwmqhb"), format[1]) >= 0:
		return format[1]
	}
	return 0
}

// number returns NaN for the missing values . and .a to .z, which lie at the top of each kind's range.
func (d *dataset) number(kind int, field []byte) float64 {
	var value, firstMissing float64
	switch kind {
	case byteKind:
		value, firstMissing = float64(int8(field[0])), 101
	case intKind:
		value, firstMissing = float64(int16(d.order.Uint16(field))), 32741
	case longKind:
		value, firstMissing = float64(int32(d.order.Uint32(field))), 2147483621
	case floatKind:
		value, firstMissing = float64(math.Float32frombits(d.order.Uint32(field))), 0x1p127
	default:
		value, firstMissing = math.Float64frombits(d.order.Uint64(field)), 0x1p1023
	}
	if d.release < 113 && kind >= longKind {
		firstMissing += 26 // there was only one
	}
	if value >= firstMissing {
		return math.NaN()
	}
	return value
}

// write puts a labelled value as its label, as Stata's own export does.
func (d *dataset) write(row *grid.Row, column int, v *variable, field []byte) {
	switch {
	case v.kind == longStringKind:
		// The reference is a variable and a row, and the variable's share of the bytes varies by release.
		split := 2 + d.release%2
		if d.release == 117 {
			split = 4
		}
		row.Text(column, d.longStrings[[2]uint64{d.unsigned(field[:split]), d.unsigned(field[split:])}])
		return
	case v.kind <= aliasKind:
		row.Text(column, terminated(field))
		return
	}
	value := d.number(v.kind, field)
	var label []byte
	if v.labelSet != "" && value == float64(int32(value)) {
		label = d.labels[v.labelSet][int32(value)]
	}
	switch {
	case math.IsNaN(value):
	case v.period != 0 && math.Abs(value) < 1e15:
		writeDate(row, column, v.period, int64(math.Floor(value)))
	case len(label) > 0:
		row.Text(column, label)
	case v.kind == floatKind && value != math.Floor(value):
		row.Float(column, value, 32)
	default:
		row.Float(column, value, 64)
	}
}

var epoch = time.Date(1960, 1, 1, 0, 0, 0, 0, time.UTC)

// writeDate dates a period, counted from 1960, by its first day. A business
// calendar (%tb) is defined in another file, so its dates are left empty.
func writeDate(row *grid.Row, column int, period byte, n int64) {
	switch period {
	case 'C':
		n = withoutLeapSeconds(n)
		fallthrough
	case 'c':
		if n >= 0 && n < 86400_000 {
			row.Clock(column, time.Duration(n)*time.Millisecond)
		} else {
			row.Time(column, time.UnixMilli(epoch.UnixMilli()+n).UTC())
		}
	case 'd':
		row.Time(column, time.Unix(epoch.Unix()+86400*n, 0).UTC())
	case 'w': // every year has 52, and the last is longer
		week := (n%52 + 52) % 52
		row.Time(column, epoch.AddDate(int(n-week)/52, 0, 7*int(week)))
	case 'm':
		row.Time(column, epoch.AddDate(0, int(n), 0))
	case 'q':
		row.Time(column, epoch.AddDate(0, 3*int(n), 0))
	case 'h':
		row.Time(column, epoch.AddDate(0, 6*int(n), 0))
	}
}

// leapMonths began, as YYYYMM, just after a leap second.
var leapMonths = []int{197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307, 198507, 198801,
	199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701}

func withoutLeapSeconds(milliseconds int64) int64 {
	for _, month := range leapMonths {
		if milliseconds >= time.Date(month/100, time.Month(month%100), 1, 0, 0, 0, 0, time.UTC).Sub(epoch).Milliseconds() {
			milliseconds -= 1000
		}
	}
	return milliseconds
}
