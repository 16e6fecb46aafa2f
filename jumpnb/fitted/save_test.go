package fitted

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
)

func TestASavedFitReloadsWhole(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		shorter := must(f.Filter(undated(f.Data.Values[:400])))
		shorter.Data.Label = "not UTF-8: \xe9"
		path := filepath.Join(t.TempDir(), "new folder", "fit.json")
		for _, f := range []*Fit{shorter, f} {
			if err := f.Save(path); err != nil {
				t.Fatal(err)
			}
			loaded := must(Load(path))
			state := func(f *Fit) string {
				return fmt.Sprint(f.model.Version(), f.N, f.LogLik, f.Estimates, f.Sums, f.Covariance, f.Concerns(),
					f.Starts, f.Reached, f.Data.Values, f.Data.Dates, f.Data.Simulated, must(f.Forecast(1).Horizons()))
			}
			if state(loaded) != state(f) {
				t.Errorf("got\n%.300s\nwant\n%.300s", state(loaded), state(f))
			}
			near(t, "the log-likelihood, recomputed", must(loaded.Filter(f.Data)).LogLik, f.LogLik, 1e-6)
		}
	})
}

// The fixture is li/R-NM with two jumps a day, fitted to simulated returns. It must open for ever.
const fixture = "testdata/fit-v1.json"

func TestVersion1StillOpens(t *testing.T) {
	f := must(Load(fixture))
	if f.Model != "li/R-NM" || f.N != 274 || twoStepSettings(f.model)["jumps"] != "2" || !f.Data.Simulated {
		t.Errorf("got %s on %d returns", f.Model, f.N)
	}
	near(t, "the log-likelihood", must(f.Filter(f.Data)).LogLik, f.LogLik, 1e-6)
}

// The release that wrote version 1 fitted these to simulated returns. It had no bound on ψv.
func TestEveryFamilysVersion1StillOpens(t *testing.T) {
	for _, name := range []string{"garch", "market", "negative-price"} {
		f := must(Load("testdata/fit-v1-" + name + ".json"))
		near(t, name, must(f.Filter(f.Data)).LogLik, f.LogLik, 1e-6)
		if err := errors.Join(f.Table().Err(), f.Forecast(2).WithPaths(1000).Table().Err(), f.Diagnostics().Table().Err()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	f := must(Load("testdata/fit-v1-negative-price.json"))
	near(t, "ψv", reloaded(t, f, 1).Params()["psi_v"], -0.31547, 1e-5)
}

// reloaded saves a fit, checks the file's version, and loads it.
func reloaded(t *testing.T, f *Fit, version int) *Fit {
	t.Helper()
	path := filepath.Join(t.TempDir(), "fit.json")
	if err := f.Save(path); err != nil {
		t.Fatal(err)
	}
	if !bytes.Contains(must(os.ReadFile(path)), fmt.Appendf(nil, `"version": %d`, version)) {
		t.Errorf("%s was not saved as version %d", f.label(), version)
	}
	return must(Load(path))
}

func TestOptionsAreSavedAndStillApply(t *testing.T) {
	data := index()
	data.YearLength = 250
	options := append(allBut("gamma0", "theta"), Bound("theta", math.Inf(-1), -1.5), MaxIntensity(0.002), InIntensity(wave(), 2), InMean(wave(), 1))
	f := must(options.Estimate(jumpModel, data))
	loaded := reloaded(t, f, 2)
	state := func(f *Fit) string {
		return fmt.Sprint(f.Table(), f.Forecast(1).Table(), f.Options().Key(), f.Restrictions, f.Data.DaysPerYear())
	}
	if state(loaded) != state(f) {
		t.Errorf("got\n%s\nwant\n%s", state(loaded), state(f))
	}
	near(t, "the refitted maximum", must(loaded.Fix("mean_wave", 0)).LogLik, must(f.Fix("mean_wave", 0)).LogLik, 0)
	if plain := reloaded(t, must(Estimate(garchjump.GARCH{}, data)), 1); plain.Starts == 0 || plain.Data.YearLength != 250 {
		t.Errorf("a plain fit lost its starts or its year: %d, %g", plain.Starts, plain.Data.YearLength)
	}
}

func TestRestrictionsCannotBeEditedOut(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fit.json")
	if err := must(Options{Bound("mu", -1, 1)}.Estimate(garchjump.GARCH{}, index())).Save(path); err != nil {
		t.Fatal(err)
	}
	for old, new := range map[string]string{`"upper": 1`: `"upper": 2`, `"more"`: `"less"`} {
		_, err := decode(bytes.Replace(must(os.ReadFile(path)), []byte(old), []byte(new), 1))
		refuses(t, err, "checksum")
	}
}

func TestAFitWithoutAListedModelKeepsItsPaths(t *testing.T) {
	f := must(Estimate(normal(-10), index()))
	loaded := reloaded(t, reloaded(t, f, 2), 2)
	if loaded.Export().String() != f.Export().String() || loaded.Table().String() != f.Table().String() {
		t.Errorf("got\n%v\nwant\n%v", loaded.Table(), f.Table())
	}
	refuses(t, loaded.Forecast(1).Table().Err(), "without its model")
}

func TestADamagedFileIsExplained(t *testing.T) {
	good, path := must(os.ReadFile(fixture)), filepath.Join(t.TempDir(), "fit.json")
	load := func(text []byte) error {
		if err := os.WriteFile(path, text, 0o644); err != nil {
			t.Fatal(err)
		}
		_, err := Load(path)
		return err
	}
	edit := func(old, new string) []byte { return bytes.Replace(good, []byte(old), []byte(new), 1) }
	resealed := func(change func(*savedFit)) []byte {
		var s savedFit
		_ = json.Unmarshal(good, &s)
		change(&s)
		_ = s.seal()
		return must(json.Marshal(s))
	}
	for _, c := range []struct {
		text   []byte
		phrase string
	}{
		{nil, "damaged"}, {edit(`"version": 1`, `"version": ?`), "damaged (line 3:"}, {good[:len(good)/2], "damaged (line "}, {[]byte("date,close\n"), "not a saved fit"}, {[]byte(`{"mu": 1}`), "not a saved fit"}, {[]byte("[1]"), "not a saved fit"},
		{edit(`"version": 1`, `"version": 3`), "update jumpnb"}, {edit(`"n": 274`, `"n": 275`), "checksum"}, {edit(`"n": 274`, `"n": "many"`), "damaged"},
		{resealed(func(s *savedFit) { s.Model = "heston" }), "no model"},
		{resealed(func(s *savedFit) { s.Params = s.Params[1:] }), "parameters"},
		{resealed(func(s *savedFit) { s.Data.Returns = s.Data.Returns[1:] }), "damaged"},
		{resealed(func(s *savedFit) { s.Presample = map[string]float64{} }), "damaged"},
		{resealed(func(s *savedFit) { s.LogLik++ }), "this version of li/R-NM gives"},
	} {
		err := load(c.text)
		refuses(t, err, c.phrase)
		refuses(t, err, path)
	}
	if err := load(append([]byte("\uFEFF"), bytes.ReplaceAll(good, []byte("\n"), []byte("\r\n\t"))...)); err != nil {
		t.Errorf("a file that an editor laid out anew: %v", err)
	}
}

func TestSaveLeavesOtherFilesAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "prices.csv")
	if err := os.WriteFile(path, []byte("date,close\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	refuses(t, must(Estimate(garchjump.GARCH{}, index())).Save(path), "not a saved fit")
}

func FuzzDecode(f *testing.F) {
	good := must(os.ReadFile(fixture))
	want := must(decode(good))
	f.Add(good)
	f.Fuzz(func(t *testing.T, text []byte) {
		if got, err := decode(text); err == nil && fmt.Sprint(got.Estimates, got.Data) != fmt.Sprint(want.Estimates, want.Data) {
			t.Error("a changed file loaded as another fit")
		}
	})
}
