package rows

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Numbers reads the numbers of one file.
type Numbers struct {
	// Mark is the decimal mark, or 0 if the file has not shown which it uses.
	Mark byte
	// Percent records that a number had a percent sign.
	Percent bool
}

var (
	withPoint = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}([,' ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})?(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}([.' ]\d{3})+)?(,\d*)?([eE][-+]?\d+)?$`)
	tidy      = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "’", "'", "R$", "", "US$", "", "$", "", "€", "", "£", "", "¥", "", "￥", "", "₹", "", "₩", "", "%", "")
	ungroup   = map[byte]*strings.Replacer{'.': strings.NewReplacer(",", "", "'", "", " ", ""), ',': strings.NewReplacer(".", "", "'", "", " ", "", ",", ".")}
)

// Narrow turns the full-width letters and digits of East Asian keyboards into ASCII's.
func Narrow(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			return r - '！' + '!'
		}
		return r
	}, text)
}

func bare(text string) string {
	text = strings.TrimSpace(tidy.Replace(Narrow(text)))
	if inner, ok := strings.CutPrefix(text, "("); ok && strings.HasSuffix(inner, ")") {
		return "-" + strings.TrimSuffix(inner, ")") // an accountant's minus
	}
	return text
}

// IsNumber reports whether text is a number under either decimal mark.
func IsNumber(text string) bool {
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	} else if _, plain := (&Numbers{Mark: '.'}).plain([]byte(text)); plain {
		return true
	}
	text = bare(text)
	return withPoint.MatchString(text) || withComma.MatchString(text)
}

// IsMissing reports whether text is a usual way to write that there is no value.
func IsMissing(text string) bool {
	switch strings.ToLower(text) {
	case "", ".", "-", "--", "na", "n/a", "#n/a", "#n/a n/a", "nan", "null", "none", "nd", "<na>",
		"..", "...", "---", "–", "—", "n.a.", "n.a", "n/d", "#na", "nat", `\n`, "#nv", "#n/d":
		return true
	}
	return false
}

// FindNumbers settles the decimal mark from the head, unless mark gives it.
func (r *Reader) FindNumbers(mark byte) *Numbers {
	votes, looked := 0, 0
	for i := len(r.Head) - 1; i >= 0 && mark == 0 && looked < 20000 && votes*votes < 2500; i-- {
		for _, field := range r.Head[i].Fields {
			if looked++; strings.ContainsAny(field, ".,") && strings.ContainsAny(field, "0123456789") {
				text := bare(field)
				if point, comma := withPoint.MatchString(text), withComma.MatchString(text); point && !comma {
					votes++
				} else if comma && !point {
					votes--
				}
			}
		}
	}
	switch {
	case mark != 0:
	case votes < 0:
		mark = ','
	case votes > 0 || r.Separator == ',' || r.Source.Format != "":
		mark = '.'
	}
	return &Numbers{Mark: mark}
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Parse returns the number in a field, or NaN if it is marked as missing.
func (n *Numbers) Parse(field []byte) (float64, error) {
	if len(field) == 0 {
		return math.NaN(), nil
	} else if v, ok := n.plain(field); ok {
		return v, nil
	}
	return n.parseSlowly(String(field))
}

// plain reads a number with no grouping and no sign of a unit.
func (n *Numbers) plain(field []byte) (float64, bool) {
	// Up to 15 digits are exact, as is the power of ten, so their quotient is correctly rounded.
	var whole uint64
	digits, point := 0, -1
	for i, b := range field {
		if b-'0' <= 9 {
			whole, digits = 10*whole+uint64(b-'0'), digits+1
		} else if b == n.Mark && b != 0 && point < 0 {
			point = digits
		} else if b == 'e' || b == 'E' || b == '+' || b == '-' && digits >= len(powersOfTen) {
			digits += len(powersOfTen)
		} else if b != '-' || i > 0 {
			return 0, false
		}
	}
	if digits == 0 {
		return 0, false
	} else if digits >= len(powersOfTen) {
		v, err := strconv.ParseFloat(string(field), 64)
		return v, err == nil
	}
	v := float64(whole)
	if point >= 0 {
		v /= powersOfTen[digits-point]
	}
	if field[0] == '-' {
		v = -v
	}
	return v, true
}

func (n *Numbers) parseSlowly(field string) (float64, error) {
	if IsMissing(field) {
		return math.NaN(), nil
	}
	text, mark := bare(field), n.Mark
	point, comma := withPoint.MatchString(text), withComma.MatchString(text)
	if mark == 0 {
		if point && comma && strings.ContainsAny(text, ".,") {
			return 0, fmt.Errorf("%q may have a decimal mark or a thousands separator: say which with the decimal option (point or comma)", field)
		}
		mark = map[bool]byte{true: '.', false: ','}[point]
	}
	v, err := strconv.ParseFloat(ungroup[mark].Replace(text), 64)
	if err != nil || mark == '.' && !point || mark == ',' && !comma {
		return 0, fmt.Errorf("%.40q is not a number with the decimal mark %q: mend it, or leave the field empty", field, string(mark))
	}
	n.Percent = n.Percent || strings.Contains(field, "%")
	return v, nil
}
