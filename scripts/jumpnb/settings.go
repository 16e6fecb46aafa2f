package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/runner"
)

// settings are the common flags. Those that describe the sample become JUMPNB_
// variables, so that this process and a notebook's cells read it in one way.
type settings struct {
	out     string
	noCache bool
}

type sampleFlag struct{ name, usage string }

var sampleFlags = []sampleFlag{
	{"data", "sample folder, or one file of prices or returns, at `PATH` (default: the bundled sample)"},
	{"from", "first `DATE`: a year, a month or a day"},
	{"to", "last `DATE`, included"},
	{"days-per-year", "`DAYS` in a year, for yearly figures (default 252, or 365 for a seven-day market)"},
}

// readingFlags can be repeated, and each value can name a role, as in stocks=RET.
var readingFlags = []sampleFlag{
	{"column", "`NAME` of the column to read; this and the other reading flags can name a role, as in stocks=RET"},
	{"kind", "`KIND` of that column: prices, returns, log-returns or levels"},
	{"units", "`UNITS` of a return: percent or decimal"},
	{"date-column", "`NAME` of the column of dates"},
	{"id-column", "`NAME` of the column that tells the stocks of a long file apart"},
	{"sheet", "`NAME` or number of a workbook's sheet"},
	{"date-order", "`ORDER` of a date like 01/02/2024: mdy or dmy"},
	{"decimal", "decimal `MARK`: point or comma"},
	{"encoding", "`NAME` of a text file's encoding, such as gbk, shift_jis or windows-1250"},
	{"time-zone", "`ZONE` of time stamps (default America/New_York)"},
	{"hours", "the exchange's `HOURS`, for intraday prices (default 09:30-16:00)"},
	{"stamps", "the `END` of an intraday bar that its stamp marks: start or end"},
	{"quote-date", "`DATE` of option quotes in a file that gives none"},
}

func variable(flag string) string {
	return "JUMPNB_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

func setting(flag string) string { return os.Getenv(variable(flag)) }

func (s *settings) declare(root *cobra.Command) {
	flags := root.PersistentFlags()
	for _, f := range sampleFlags {
		flags.String(f.name, "", f.usage)
	}
	for _, f := range readingFlags {
		flags.StringArray(f.name, nil, f.usage)
	}
	flags.StringVar(&s.out, "out", "", "write files under `DIR`")
	flags.BoolVar(&s.noCache, "no-cache", false, "neither use nor keep cached results")
}

// apply checks the flags and puts them in the environment.
func (s *settings) apply(c *cobra.Command) error {
	var err error
	for _, f := range slices.Concat(sampleFlags, readingFlags) {
		flag := c.Flag(f.name)
		if !flag.Changed {
			continue
		}
		values := []string{flag.Value.String()}
		if list, repeated := flag.Value.(interface{ GetSlice() []string }); repeated {
			values = list.GetSlice()
		}
		if len(values) == 0 || slices.Contains(values, "") {
			return wrongCallf("--%s is empty", f.name)
		}
		err = errors.Join(err, os.Setenv(variable(f.name), strings.Join(values, "\n")))
	}
	if s.noCache {
		err = errors.Join(err, os.Setenv(variable("cache"), "off"))
	}
	if _, err := sample.Default().ReadOptions("market"); err != nil {
		return wrongCall{err}
	}
	return err
}

// readOptions returns the reading overrides for a file that a command opens itself.
func (*settings) readOptions(path string) read.Options {
	s := sample.Default()
	o, _ := s.ReadOptions(roleOf(path)) // checked with the other flags
	general, _ := s.ReadOptions("")
	o.Column, o.Kind, o.Units = cmp.Or(o.Column, general.Column), cmp.Or(o.Kind, general.Kind), cmp.Or(o.Units, general.Units)
	o.DateColumn, o.Sheet = cmp.Or(o.DateColumn, general.DateColumn), cmp.Or(o.Sheet, general.Sheet)
	return o
}

// roleOf tells a file's role by its name or its folder's, as in a sample. A file outside a sample is taken for stocks.
func roleOf(path string) string {
	absolute, _ := filepath.Abs(path)
	name := strings.ToLower(read.Stem(path))
	switch folder := strings.ToLower(filepath.Base(filepath.Dir(absolute))); {
	case folder == "macro" || folder == "portfolios":
		return folder + "/" + name
	case slices.Contains([]string{"stocks", "options", "intraday", "factors"}, folder):
		return folder
	case slices.Contains([]string{"market", "index", "vix", "options", "intraday", "factors"}, name):
		return name
	}
	return "stocks"
}

// anchorPaths makes the sample's and the cache's paths absolute, since a cell
// runs in its notebook's folder. It reports a missing sample once, where every exhibit would.
func anchorPaths() error {
	for _, name := range []string{"data", "cache"} {
		path := setting(name)
		if path == "" || name == "cache" && path == "off" {
			continue
		}
		path = runner.ExpandHome(path)
		if _, err := os.Stat(path); err != nil && name == "data" {
			_, err := sample.Open(path).Index()
			return err
		}
		path, err := filepath.Abs(path)
		if err := errors.Join(err, os.Setenv(variable(name), path)); err != nil {
			return err
		}
	}
	return nil
}
