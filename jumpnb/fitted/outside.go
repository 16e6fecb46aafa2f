package fitted

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// outside names a variable by the letters and digits of its series' name, in lower case.
func outside(kind optionKind, x series.Series, lag int) Option {
	words := strings.FieldsFunc(strings.ToLower(x.Name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return Option{kind: kind, name: cmp.Or(strings.Join(words, "_"), "x"), variable: x, lag: lag}
}
