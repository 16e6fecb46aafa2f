package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
)

type printedFit struct {
	N, Starts int
	LogLik    float64
	Options   []string
	CapCost   *float64 `json:"cap_cost"`
	Params    map[string]struct {
		Estimate float64
		Status   string
	}
}

func fitJSON(t *testing.T, args ...string) (fit printedFit) {
	t.Helper()
	out, _ := call(t, 0, append([]string{"fit", "--json", "--from", "2005", "--to", "2006"}, args...)...)
	if err := json.Unmarshal([]byte(out), &fit); err != nil {
		t.Fatal(err)
	}
	return fit
}

func TestFitTakesRestrictions(t *testing.T) {
	fit := fitJSON(t, "gjr-t", "--fix", "mu=0", "--fix", "nu = 5", "--bound", "beta=,0.5", "--starts", "4")
	if p := fit.Params; p["nu"].Estimate != 5 || p["mu"].Status != "fixed" || p["beta"].Estimate > 0.5 || fit.Starts != 4 {
		t.Errorf("got %+v", fit)
	}
	free, capped := fitJSON(t, "li/C-NM"), fitJSON(t, "li/C-NM", "--max-intensity", "0.001")
	if capped.CapCost == nil || math.Abs(*capped.CapCost-(free.LogLik-capped.LogLik)) > 1e-3 || capped.Params["lambda"].Estimate > 0.2521 {
		t.Errorf("got %+v", capped)
	}
}

func TestFitTakesOutsideVariables(t *testing.T) {
	text := "date,spread\n"
	for day := time.Date(2004, 12, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2007; day = day.AddDate(0, 0, 1) {
		text += fmt.Sprintf("%s,%d\n", day.Format(time.DateOnly), day.Day()%5-2)
	}
	file := write(t, filepath.Join(t.TempDir(), "My spread.csv"), text)
	fit := fitJSON(t, "maheu/gim1", "--in-mean", file+":2", "--in-mean", "vix", "--fix", "mean_vix=0")
	want := []string{"my_spread at lag 2 in the mean", "vix at lag 1 in the mean", "mean_vix = 0"}
	if !slices.Equal(fit.Options, want) || fit.N != 503 || fit.Params["mean_my_spread"].Status != "free" {
		t.Errorf("got %+v", fit)
	}
}

func TestAnOptionThatWouldDoNothingIsRefused(t *testing.T) {
	for line, phrase := range map[string]string{
		"fit garch --fix mu":                   "NAME=VALUE",
		"fit garch --fix mu=NaN":               "finite",
		"fit garch --bound mu=1":               "NAME=LOW,HIGH",
		"fit garch --fix mu=0 --fix mu=1":      "twice",
		"fit garch --fix psi_s=0":              "the names are",
		"fit garch --max-intensity 1":          "no jump intensity",
		"fit garch --starts 0":                 "from 1 to",
		"fit garch --at f.json --fix mu=0":     "none of the others",
		"fit garch --in-mean vix:-1":           "look ahead",
		"compare xu --starts 5":                "no meaning for any model of xu",
		"figures li --fix psi_s=0":             "no meaning for any model of li",
		"export maheu --fix intensity_vix=0.1": "no meaning",
	} {
		_, complaints := call(t, exitWrongCall, strings.Fields(line)...)
		contains(t, complaints, phrase)
	}
}

func TestEachPaperTakesItsOwnOptions(t *testing.T) {
	vix := jumpnb.Must(jumpnb.Bundled().VIX())
	options := fitted.Options{fitted.InIntensity(vix, 1), fitted.Fix("intensity_vix", 0), fitted.Fix("psi_s", 0), fitted.Fix("xi", 0.2), fitted.Starts(9)}
	for name, want := range map[string][]int{"maheu": {0, 1, 2, 4}, "li": {3, 4}, "xu": nil} {
		if _, got := acceptedBy(jumpnb.Must(paperNamed(name)), options); !slices.Equal(got, want) {
			t.Errorf("%s takes the options %v, want %v", name, got, want)
		}
	}
}
