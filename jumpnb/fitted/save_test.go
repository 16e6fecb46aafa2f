package fitted

import (
	"bytes"
	"encoding/json"
	"fmt"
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
				return fmt.Sprint(f.model.Version(), f.N, f.LogLik, f.Estimates, f.Sums, f.Covariance, f.Doubts(), f.Data.Series, f.Data.Simulated, must(f.Forecast(1).Horizons()))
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
	if f.Model != "li/R-NM" || f.N != 274 || optionsOf(f.model)["jumps"] != "2" || !f.Data.Simulated {
		t.Errorf("got %s on %d returns", f.Model, f.N)
	}
	near(t, "the log-likelihood", must(f.Filter(f.Data)).LogLik, f.LogLik, 1e-6)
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
		s.Checksum = must(s.checksum())
		return must(json.Marshal(s))
	}
	for _, c := range []struct {
		text   []byte
		phrase string
	}{
		{nil, "damaged"}, {good[:len(good)/2], "damaged (line "}, {[]byte("date,close\n"), "not a saved fit"}, {[]byte(`{"mu": 1}`), "not a saved fit"}, {[]byte("[1]"), "not a saved fit"},
		{edit(`"version": 1`, `"version": 2`), "update jumpnb"}, {edit(`"n": 274`, `"n": 275`), "checksum"}, {edit(`"n": 274`, `"n": "many"`), "damaged"},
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
