package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// settings are the common flags. Those that describe the sample become JUMPNB_
// variables, so that this process and a notebook's cells read it in one way.
type settings struct {
	out     string
	noCache bool
}

var sampleFlags = []struct{ name, usage string }{
	{"data", "sample folder, or one file of prices or returns, at `PATH` (default: the bundled sample)"},
	{"from", "first `DATE`: a year, a month or a day"},
	{"to", "last `DATE`, included"},
	{"column", "`NAME` of the column to read"},
	{"kind", "`KIND` of that column: prices, returns, log-returns or levels"},
	{"units", "`UNITS` of a return: percent or decimal"},
	{"date-order", "`ORDER` of a date like 01/02/2024: mdy or dmy"},
	{"decimal", "decimal `MARK`: point or comma"},
	{"time-zone", "`ZONE` of intraday stamps (default America/New_York)"},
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
	flags.StringVar(&s.out, "out", "", "write files under `DIR`")
	flags.BoolVar(&s.noCache, "no-cache", false, "neither use nor keep cached results")
}

// apply checks the flags and puts them in the environment.
func (s *settings) apply(c *cobra.Command) error {
	var err error
	for _, f := range sampleFlags {
		if flag := c.Flag(f.name); flag.Changed {
			if flag.Value.String() == "" {
				return wrongCallf("--%s is empty", f.name)
			}
			err = errors.Join(err, os.Setenv(variable(f.name), flag.Value.String()))
		}
	}
	if s.noCache {
		err = errors.Join(err, os.Setenv(variable("cache"), "off"))
	}
	if _, err := series.ParseWindow(setting("from"), setting("to")); err != nil {
		return wrongCall{err}
	}
	if err := s.readOptions().Check(); err != nil {
		return wrongCall{err}
	}
	return err
}

// readOptions returns the reading overrides, for a command that opens a file itself.
func (*settings) readOptions() read.Options {
	return read.Options{
		Column: setting("column"), Kind: read.Kind(setting("kind")), Units: read.Units(setting("units")),
		DateOrder: read.DateOrder(setting("date-order")), Decimal: read.Decimal(setting("decimal")),
		TimeZone: setting("time-zone"), QuoteDate: setting("quote-date"),
	}
}

// anchorPaths makes the sample's and the cache's paths absolute, since a cell
// runs in its notebook's folder. It reports a missing sample once, where every exhibit would.
func anchorPaths() error {
	for _, name := range []string{"data", "cache"} {
		path := setting(name)
		if path == "" || name == "cache" && path == "off" {
			continue
		}
		if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
			path = filepath.Join(home, path[1:])
		}
		if _, err := os.Stat(path); err != nil && name == "data" {
			return fmt.Errorf("the sample %s cannot be opened: check the path (%w)", path, errors.Unwrap(err))
		}
		path, err := filepath.Abs(path)
		if err := errors.Join(err, os.Setenv(variable(name), path)); err != nil {
			return err
		}
	}
	return nil
}
