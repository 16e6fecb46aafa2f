package read

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func dailyCase(name string) string { return filepath.Join("testdata", "daily", name) }

func caseOptions(t *testing.T, flags string) (o Options) {
	for _, m := range regexp.MustCompile(`--(\S+) (?:'([^']*)'|(\S+))`).FindAllStringSubmatch(flags, -1) {
		field, known := map[string]*string{"column": &o.Column, "kind": (*string)(&o.Kind), "date-order": (*string)(&o.DateOrder), "time-zone": &o.TimeZone}[m[1]]
		if !known {
			t.Fatalf("the flag %s is not known", m[1])
		}
		*field = m[2] + m[3]
	}
	return o
}

// readCase reads a file as inspect does: as levels, as one series or as a panel.
func readCase(path string, o Options) ([]Member, error) {
	if o.Kind == KindLevels {
		s, report, err := Levels(path, o)
		return []Member{{Daily: Daily{Returns: s, Report: report}}}, err
	}
	if d, err := Returns(path, o); err == nil && !strings.Contains(path, "sheet-per-stock") {
		return []Member{{Daily: d}}, nil
	}
	return Panel(path, o)
}

// Each line of expected.tsv gives figures, which are checked as they stand, or words, which are restated here.
func TestDailyCases(t *testing.T) {
	said := map[string]string{
		"excel-half-swapped.xlsx": "line 9: 2021-01-13 is out of order, since day and month are swapped",
		"utc-evening-before.csv":  "fall on Sundays and never on Fridays",
		"pence-pounds.csv":        "change of units on 2021-04-12, 2021-04-15",
		"holiday-repeats.csv":     "zero return on zero volume: 3 ",
		"weekends-filled.csv":     "22 weekend rows only repeat Friday's price",
		"ciz-total-loss.csv":      "Everything is lost on 2016-02-25",
		"symbol-renamed.csv":      "OLD and NEW share no date",
	}
	columns := map[string]string{"crsp-ret-vwretd.csv": "RET", "crsp-prc-retx.csv": "RETX", "quantmod.csv": "AAA.Adjusted", "investing-es.csv": "Último", "metatrader4.csv": "column 6"}
	text, err := os.ReadFile(dailyCase("expected.tsv"))
	must(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		file, o, result := fields[0], caseOptions(t, fields[1]), fields[2]
		t.Run(file, func(t *testing.T) {
			members, err := readCase(dailyCase(file), o)
			if strings.HasPrefix(result, "a refusal") {
				refused(t, file, err, said[file])
				return
			}
			must(t, err)
			want, warnings := said[file], strings.Join(members[0].Report.Warnings, " ")
			if o.TimeZone != "" {
				want = ""
			}
			if !strings.Contains(warnings, want) || want == "" && warnings != "" {
				t.Errorf("the warnings are %q, want %q", warnings, want)
			}
			if want, named := columns[file]; named && members[0].Report.Column != want {
				t.Errorf("read %s, want %s", members[0].Report.Column, want)
			}
			checkFigures(t, members, result)
		})
	}
}

var figures = regexp.MustCompile(`(?:(AAA|BBB) )?(n=\d+(?: \w+=[-\d.]*\d)*)`)

func checkFigures(t *testing.T, members []Member, result string) {
	all := figures.FindAllStringSubmatch(result, -1)
	if len(members) != max(len(all), 1) {
		t.Fatalf("%d series, want %s", len(members), result)
	}
	for i, want := range all {
		m := members[i]
		if len(all) > 1 && want[1] != "" {
			m = members[slices.IndexFunc(members, func(m Member) bool { return m.Name == want[1] })]
		}
		s := m.Returns
		mean, sd := stat.MeanStdDev(s.Values, nil)
		got := fmt.Sprintf(" n=%d first=%s last=%s mean=%.4f sd=%.4f ", s.Len(), s.Span().From, s.Span().To, mean, sd)
		for figure := range strings.FieldsSeq(want[2]) {
			if !strings.Contains(got, " "+figure+" ") {
				t.Errorf("%s:%s%s, want %s", m.Name, got, m.Problem, figure)
			}
		}
	}
}

func TestWhatTheCasesAskBesideTheirFigures(t *testing.T) {
	q, err := Returns(dailyCase("q-factors.csv"), Options{Column: "R_MKT"})
	must(t, err)
	if excess := q.Returns.Values[0] - q.RiskFree.Values[0]; q.Excess || math.Abs(excess-100*math.Log(1.009048/1.000123)) > 1e-12 {
		t.Errorf("the q-factors' first excess return is %v", excess)
	}
	wide, err := Returns(dailyCase("wide-with-ticker-rf.csv"), Options{Column: "AAA"})
	must(t, err)
	stocks, err := Panel(dailyCase("wide-with-ticker-rf.csv"), Options{})
	if err != nil || wide.RiskFree.Len() > 0 || len(stocks) != 3 || stocks[1].Name != "RF" {
		t.Errorf("the stock RF gives %d rates, and is among %d stocks (%v)", wide.RiskFree.Len(), len(stocks), err)
	}
	coin, err := Returns(dailyCase("seven-day-week.csv"), Options{})
	if days := series.DaysPerYear(coin.Returns.Dates); err != nil || days != 365 {
		t.Errorf("a seven-day market has %v days a year (%v)", days, err)
	}
	lost, err := Returns(dailyCase("ciz-total-loss.csv"), Options{})
	if err != nil || lost.TotalLoss == nil || lost.TotalLoss.String() != "2016-02-25" {
		t.Errorf("the total loss is on %v (%v)", lost.TotalLoss, err)
	}
}
