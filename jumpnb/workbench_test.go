package jumpnb_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

// heading prints a table's title and columns, since its numbers depend on which maximum a search finds.
func heading(t *exhibit.Table) {
	jumpnb.Check(t.Err())
	fmt.Println(exhibit.Plain(t.Title), t.Columns)
}

var (
	twoYears = jumpnb.Bundled().Between("2005", "2006")
	study    = jumpnb.Maheu(twoYears)
)

func ExampleSideBySide() {
	path := filepath.Join(jumpnb.Must(os.MkdirTemp("", "table")), "subsamples.tex")
	defer os.RemoveAll(filepath.Dir(path))

	early := jumpnb.Must(jumpnb.GJR(jumpnb.Bundled().Between("2000", "2009")))
	late := jumpnb.Must(jumpnb.GJR(jumpnb.Bundled().Between("2010", "2019")))
	jumpnb.Check(jumpnb.SideBySide(early, late).WithStars().Save(path))

	heading(jumpnb.SideBySide(early, late))
	fmt.Println(strings.Contains(string(jumpnb.Must(os.ReadFile(path))), `\toprule`))
	// Output:
	// Estimates [Parameter 2000–2009 2010–2019]
	// true
}

func ExampleFix() {
	free := jumpnb.Must(study.Fit("prudence"))
	tied := jumpnb.Must(free.Fix("psi_s", 0))
	test := jumpnb.Must(tied.Against(free).Test())

	fmt.Println(tied.Params()["psi_s"], test.Nominal.DF, test.OneSided)
	// Output: 0 1 1
}

func ExampleInIntensity() {
	vix := jumpnb.Must(twoYears.VIX())
	fit := jumpnb.Must(study.With(jumpnb.InIntensity(vix, 1)).Fit("prudence"))

	_, has := fit.Named("intensity_vix")
	fmt.Println(has, fit.Options())
	// Output: true vix at lag 1 in the intensity
}

func ExampleFit_band() {
	fit := jumpnb.Must(study.Fit("prudence"))
	figure := fit.Band("premium").Figure()

	fmt.Println(figure.Title, figure.Err(), len(figure.Data().Rows) > 2*fit.N)
	// Output: Band around premium: maheu/prudence <nil> true
}

func ExampleNewModel() {
	type state struct{ Variance float64 }
	mine := jumpnb.NewModel("my-gjr", func(p *jumpnb.Params) (state, jumpnb.Step[state]) {
		mu, omega, nu := p.New("mu", 0, -1, 1), p.New("omega", 0.02, 0, 5), p.New("nu", 8, 2.1, 100)
		up, down, beta := p.New("up", 0.05, 0, 1), p.New("down", 0.1, 0, 1), p.New("beta", 0.85, 0, 1)
		return state{p.SampleVariance()}, func(s state, day *jumpnb.Day) state {
			e := day.StudentT(mu, s.Variance, nu) - mu
			return state{omega + up*max(e, 0)*e + down*min(e, 0)*e + beta*s.Variance}
		}
	})
	fit := jumpnb.Must(jumpnb.Estimate(mine, jumpnb.Bundled()))
	fmt.Printf("%.2f %.2f\n", fit.LogLik, jumpnb.Must(jumpnb.GJR(jumpnb.Bundled())).LogLik)
	// Output: -6779.02 -6779.02
}
