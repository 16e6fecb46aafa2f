package sample

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// marketsSample has an index on the weekdays of June 2006, and a case of the reader's in a role.
func marketsSample(t *testing.T, role, name string, edit *strings.Replacer) *Sample {
	dir, index := t.TempDir(), "date,close\n"
	for i, d := 0, series.NewDate(2006, 5, 1); d < series.NewDate(2006, 7, 1); i, d = i+1, d+1 {
		if i%7 < 5 {
			index += fmt.Sprintf("%s,%d\n", d, 1000+i+i*i%5)
		}
	}
	text, err := os.ReadFile(filepath.Join("..", "read", "testdata", "markets", name))
	for name, content := range map[string]string{"index.csv": index, role + ".csv": edit.Replace(string(text))} {
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return Open(dir)
}

func TestOptionWarningsReachACaption(t *testing.T) {
	q, err := marketsSample(t, "options", "options-mids-only.csv", strings.NewReplacer("2006-06-02", "2006-06-03")).Options()
	if err != nil {
		t.Fatal(err)
	}
	days, findings, err := ReadChains(q, nil, func(c chain.Chain) (series.Date, bool) { return c.Date, true })
	if err != nil || fmt.Sprint(days) != "[2006-05-30 2006-05-31 2006-06-01]" {
		t.Fatal(days, err)
	}
	var c exhibit.Caption
	Describe(&c, Input{Source: q.With(findings)})
	for _, want := range []string{"mid prices only", "quotes on closed days are left out"} {
		if !strings.Contains(c.FullNote(), want) {
			t.Errorf("the note lacks %q: %s", want, c.FullNote())
		}
	}
}

func TestIntradayWarningsAreOfTheWindow(t *testing.T) {
	s := marketsSample(t, "intraday", "intraday-two-contracts.csv", strings.NewReplacer())
	for to, want := range map[string]int{"2006-06-06": 2, "2006-05-31": 0} {
		in, err := s.Between("2006", to).Intraday()
		if err != nil {
			t.Fatal(err)
		}
		sessions, findings, err := in.Read()
		if err != nil || len(sessions) != want || strings.Contains(fmt.Sprint(findings), "ESU6") != (want > 0) {
			t.Errorf("to %s: %d days, %q (%v)", to, len(sessions), findings, err)
		}
	}
}
