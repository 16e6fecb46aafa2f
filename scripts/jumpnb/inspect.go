package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func init() { commands = append(commands, inspectCommand) }

// finding is what inspect reports on a file, or on one series of a panel.
type finding struct {
	Name string `json:"name,omitempty"`
	read.Report
	// N counts what Of names. Mean and SD describe the same, if they are returns or levels.
	N           int          `json:"n"`
	Of          string       `json:"of"`
	First       *series.Date `json:"first"`
	Last        *series.Date `json:"last"`
	Mean        *float64     `json:"mean,omitempty"`
	SD          *float64     `json:"sd,omitempty"`
	Min         *float64     `json:"min,omitempty"`
	Max         *float64     `json:"max,omitempty"`
	RiskFree    bool         `json:"risk_free,omitempty"`
	Days        int          `json:"days,omitempty"`
	Expiries    int          `json:"expiries,omitempty"`
	Roots       []string     `json:"roots,omitempty"`
	Minutes     int          `json:"step_minutes,omitempty"`
	Problem     string       `json:"problem,omitempty"`
	Members     []finding    `json:"series,omitempty"`
	MarketValue bool         `json:"market_value,omitempty"`
	// DaysPerYear is given where the dates call for another number than the usual.
	DaysPerYear float64 `json:"days_per_year,omitempty"`
}

func inspectCommand(s *settings) *cobra.Command {
	var asJSON bool
	c := &cobra.Command{
		Use:     "inspect FILE",
		Short:   "Show what was understood of a data file",
		Long:    "Show a file's layout, column, units and dates, the rows that were dropped and why, and any warning.\nThe reading flags overrule each decision.",
		Example: "  jumpnb inspect prices.csv\n  jumpnb inspect crsp.csv --column vwretd --units decimal --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			window, _ := series.ParseWindow(setting("from"), setting("to")) // checked with the other flags
			f, err := inspector{args[0], s.readOptions(args[0]), window}.inspect()
			if err != nil {
				return err
			}
			for _, one := range append([]finding{f}, f.Members...) {
				for _, warning := range one.Warnings {
					fmt.Fprintln(c.ErrOrStderr(), strings.TrimSpace("Warning "+one.Name)+":", warning)
				}
			}
			if !asJSON {
				return f.print(c.OutOrStdout())
			}
			encoder := json.NewEncoder(c.OutOrStdout())
			encoder.SetIndent("", "  ")
			return encoder.Encode(f)
		},
	}
	c.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return c
}

type inspector struct {
	path    string
	options read.Options
	window  series.Window
}

func (in inspector) inspect() (f finding, err error) {
	if info, err := os.Stat(in.path); err == nil && info.IsDir() {
		return f, wrongCallf("%s is a folder: name one of its files", in.path)
	}
	switch shape, _ := read.ShapeWith(in.path, in.options); shape { // the reader reports the same fault
	case read.ShapeOptions:
		f, err = in.quotes()
	case read.ShapeIntraday:
		f, err = in.intraday()
	default:
		f, err = in.series()
	}
	if err == nil && f.N == 0 {
		err = fmt.Errorf("%s has no %s in the window %s", in.path, f.Of, in.window)
	}
	return f, err
}

// series reads daily returns if it can, and otherwise what a sample would take the file for: levels or a panel.
func (in inspector) series() (finding, error) {
	absolute, _ := filepath.Abs(in.path)
	macro := strings.EqualFold(filepath.Base(filepath.Dir(absolute)), "macro")
	if in.options.Kind == read.KindLevels || in.options.Kind == "" && macro {
		return in.levels()
	}
	daily, err := read.Returns(in.path, in.options)
	if err == nil && daily.Returns.Dates == nil && in.window != series.Always() {
		return finding{}, fmt.Errorf("%s has no dates: leave out --from and --to", in.path)
	} else if err == nil {
		return in.returns(daily), nil
	}
	_, notDaily := errors.AsType[*read.NotDailyError](err)
	if f, other := in.levels(); other == nil && in.options.Kind == "" && (notDaily || f.Layout == "FRED") {
		f.Warnings = append(f.Warnings, "This serves as a macro series, but not as daily prices or returns: "+err.Error())
		return f, nil
	}
	return in.panel(err)
}

// panel summarises each series in turn. single is why the file is not one series, and stands if it is no panel either.
func (in inspector) panel(single error) (finding, error) {
	panel := finding{Of: "series"}
	err := read.EachMember(in.path, in.options, func(m read.Member) error {
		f := in.returns(m.Daily)
		if f.Name, f.Problem = m.Name, m.Problem; f.First != nil {
			panel.cover(*f.First)
			panel.cover(*f.Last)
		}
		panel.Layout, panel.N, panel.Members = cmp.Or(panel.Layout, f.Layout), panel.N+1, append(panel.Members, f)
		return nil
	})
	switch {
	case err != nil && strings.Contains(single.Error(), "several stocks"):
		return finding{}, err
	case err != nil || panel.N < 2:
		return finding{}, single
	case panel.Layout == "":
		// An empty column says less about the file than one that was read and refused.
		telling := slices.IndexFunc(panel.Members, func(m finding) bool { return !strings.Contains(m.Problem, "has no values") })
		return finding{}, errors.New(panel.Members[max(telling, 0)].Problem)
	}
	return panel, nil
}

func (f *finding) cover(d series.Date) {
	if f.First == nil || d < *f.First {
		f.First = new(d)
	}
	if f.Last == nil || d > *f.Last {
		f.Last = new(d)
	}
}

func (in inspector) summary(s series.Series, report read.Report, of string) finding {
	f := finding{Report: report, Of: of}
	if s.Dates != nil {
		if s = s.Within(in.window); s.Len() > 0 {
			f.First, f.Last = new(s.Dates[0]), new(s.Dates[s.Len()-1])
		}
	}
	if f.N = s.Len(); f.N > 0 {
		f.Mean, f.Min, f.Max = new(stat.Mean(s.Values, nil)), new(slices.Min(s.Values)), new(slices.Max(s.Values))
	}
	if f.N > 1 {
		f.SD = new(stat.StdDev(s.Values, nil))
	}
	return f
}

func (in inspector) returns(d read.Daily) finding {
	f := in.summary(d.Returns, d.Report, "log returns in percent")
	f.RiskFree, f.MarketValue = d.RiskFree.Len() > 0, d.MarketValue.Len() > 0
	if days := series.DaysPerYear(d.Returns.Dates); days != series.TradingDays {
		f.DaysPerYear = days
	}
	return f
}

func (in inspector) levels() (finding, error) {
	s, report, err := read.Levels(in.path, in.options)
	return in.summary(s, report, "levels"), err
}

func (in inspector) quotes() (f finding, err error) {
	days, expiries, roots := map[series.Date]bool{}, map[series.Date]bool{}, map[string]bool{}
	unusable := 0
	f.Report, err = read.Quotes(in.path, in.options, func(date, _ series.Date) bool { return in.window.Contains(date) }, func(row read.OptionRow) error {
		if f.N++; !row.Usable() {
			unusable++
		}
		days[row.Date], expiries[row.Expiry], roots[row.Root] = true, true, true
		f.cover(row.Date)
		return nil
	})
	delete(roots, "")
	f.Of, f.Days, f.Expiries, f.Roots = "option quotes", len(days), len(expiries), slices.Sorted(maps.Keys(roots))
	if unusable > 0 {
		f.Warnings = append(f.Warnings, fmt.Sprintf("%d of the quotes have no bid or an ask below it, and no estimate uses them.", unusable))
	}
	return f, err
}

func (in inspector) intraday() (finding, error) {
	sessions, report, err := read.Intraday(in.path, in.options)
	f := finding{Report: report, Of: "intraday prices"}
	for _, s := range sessions {
		if in.window.Contains(s.Date) {
			f.N, f.Days, f.Minutes = f.N+len(s.Prices), f.Days+1, s.Step
			f.cover(s.Date)
		}
	}
	return f, err
}

// shown prints a value that may be absent.
func shown[T any](format string, value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprintf(format, *value)
}

func (f finding) print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	dates := "none"
	if f.First != nil {
		dates = series.Window{From: *f.First, To: *f.Last}.String()
	}
	lines := [][2]string{
		{"Layout", f.Layout}, {"Column", f.Column}, {"Kind", string(f.Kind)}, {"Units", string(f.Units)},
		{"Read as", strings.Join(f.Reasons, "; ")}, {"Holds", fmt.Sprint(f.N, " ", f.Of)}, {"Dates", dates},
		{"Mean", shown("%.6g", f.Mean)}, {"Std. dev.", shown("%.6g", f.SD)}, {"Lowest", shown("%.6g", f.Min)}, {"Highest", shown("%.6g", f.Max)},
		{"Days a year", fmt.Sprint(f.DaysPerYear)}, {"Days", fmt.Sprint(f.Days)}, {"Expiries", fmt.Sprint(f.Expiries)}, {"Roots", strings.Join(f.Roots, ", ")}, {"Minutes apart", fmt.Sprint(f.Minutes)},
	}
	if f.RiskFree {
		lines = append(lines, [2]string{"Risk-free rate", "column RF, which is not taken off the returns above"})
	}
	if f.MarketValue {
		lines = append(lines, [2]string{"Market value", "kept for value weights"})
	}
	for _, reason := range slices.Sorted(maps.Keys(f.Dropped)) {
		lines = append(lines, [2]string{"Dropped", fmt.Sprintf("%d: %s", f.Dropped[reason], reason)})
	}
	for _, line := range lines {
		if line[1] != "" && (line[1] != "0" || line[0] == "Mean") {
			fmt.Fprintf(w, "%s\t%s\n", line[0], line[1])
		}
	}
	if f.Members != nil {
		fmt.Fprintln(w, "\nSeries\tKind\tUnits\tReturns\tFirst\tLast\tMean\tStd. dev.\tDropped\t")
	}
	for _, m := range f.Members {
		dropped := 0
		for _, n := range m.Dropped {
			dropped += n
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%s\t%s\t%s\t%s\t%d\t%s\n", m.Name, m.Kind, m.Units, m.N,
			shown("%s", m.First), shown("%s", m.Last), shown("%.4f", m.Mean), shown("%.4f", m.SD), dropped, m.Problem)
	}
	return w.Flush()
}
