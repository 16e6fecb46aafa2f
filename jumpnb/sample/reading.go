package sample

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read"
)

// Default returns the sample that JUMPNB_DATA names, or else the bundled one,
// between JUMPNB_FROM and JUMPNB_TO, with JUMPNB_DAYS_PER_YEAR. Each reading
// option has a variable too, such as JUMPNB_COLUMN or JUMPNB_DATE_ORDER. It
// holds a value as for Reading, or ROLE=VALUE, or several of these on lines of their own.
func Default() *Sample {
	s := Bundled()
	if path := setting("DATA"); path != "" {
		s = Open(path)
	}
	if text := setting("DAYS_PER_YEAR"); text != "" {
		days, err := strconv.ParseFloat(text, 64)
		if s = s.WithDaysPerYear(days); err != nil {
			s.err = fmt.Errorf("%q is no number of days in a year: give one such as 252", text)
		}
	}
	given := readingSettings()
	// In this order a role starts from the options of the one that holds it.
	for _, role := range slices.Sorted(maps.Keys(given)) {
		o := s.optionsFor(role)
		for name, value := range given[role] {
			*optionFields(&o)[name] = value
		}
		s = s.ReadingFor(role, o)
	}
	return s.Between(setting("FROM"), setting("TO"))
}

func setting(name string) string { return os.Getenv("JUMPNB_" + name) }

func optionFields(o *read.Options) map[string]*string {
	return map[string]*string{
		"COLUMN": &o.Column, "KIND": (*string)(&o.Kind), "UNITS": (*string)(&o.Units),
		"DATE_COLUMN": &o.DateColumn, "ID_COLUMN": &o.IDColumn, "SHEET": &o.Sheet,
		"DATE_ORDER": (*string)(&o.DateOrder), "DECIMAL": (*string)(&o.Decimal), "ENCODING": &o.Encoding,
		"TIME_ZONE": &o.TimeZone, "HOURS": &o.Hours, "STAMPS": (*string)(&o.Stamps), "QUOTE_DATE": &o.QuoteDate,
	}
}

// readingSettings returns the environment's reading options, by role and name.
func readingSettings() map[string]map[string]string {
	given := map[string]map[string]string{}
	for name := range optionFields(new(read.Options)) {
		for line := range strings.Lines(setting(name)) {
			line = strings.TrimRight(line, "\r\n")
			role, value, named := strings.Cut(line, "=")
			if role = strings.ToLower(role); !named || !isRole(role) {
				role, value = "", line // a heading may hold an equals sign
			}
			if given[role] == nil {
				given[role] = map[string]string{}
			}
			given[role][name] = value
		}
	}
	return given
}

func isRole(name string) bool {
	group, _, _ := strings.Cut(name, "/")
	return group == "macro" || group == "portfolios" || slices.Contains([]string{"market", "index", "vix", "stocks", "factors", "options", "intraday"}, name)
}

// Reading overrides detection. Column, Kind, Units, DateColumn and Sheet apply
// to the market and index files, and the other options to every file.
func (s *Sample) Reading(o read.Options) *Sample { return s.ReadingFor("", o) }

// ReadingFor overrides detection for one role, such as "stocks" or "macro/BAA", or for all of "macro" or "portfolios".
func (s *Sample) ReadingFor(role string, o read.Options) *Sample {
	changed := *s
	changed.options, changed.err = map[string]read.Options{}, cmp.Or(s.err, o.Check())
	maps.Copy(changed.options, s.options)
	changed.options[strings.ToLower(role)] = o
	return &changed
}

// ReadOptions returns the options with which a role's files are read, and any fault in the sample's settings.
func (s *Sample) ReadOptions(role string) (read.Options, error) { return s.optionsFor(role), s.err }

func (s *Sample) optionsFor(role string) read.Options {
	role = strings.ToLower(role)
	group, _, _ := strings.Cut(role, "/")
	for _, name := range []string{role, group} {
		if o, ok := s.options[name]; ok {
			return o
		}
	}
	o := s.options[""]
	if role != "market" && role != "index" {
		o.Column, o.Kind, o.Units, o.DateColumn, o.Sheet = "", "", "", "", ""
	}
	return o
}
