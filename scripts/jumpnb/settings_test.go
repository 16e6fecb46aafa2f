package main

import (
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/read"
)

func TestAFileIsReadWithItsRolesOptions(t *testing.T) {
	t.Setenv("JUMPNB_COLUMN", "Close\nstocks=RET\nmacro/BAA=yield")
	t.Setenv("JUMPNB_UNITS", "percent")
	for path, want := range map[string]string{
		"s/index.csv": "Close", "s/Stocks/a.csv": "RET", "crsp.csv.gz": "RET", "s/macro/BAA.csv": "yield", "s/macro/AAA.csv": "Close", "s/VIX.csv": "Close",
	} {
		if got := new(settings).readOptions(path); got != (read.Options{Column: want, Units: read.Percent}) {
			t.Errorf("%s: %+v, want the column %s", path, got, want)
		}
	}
}
