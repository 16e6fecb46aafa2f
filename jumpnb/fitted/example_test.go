package fitted_test

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/jumprisk/jumprisk/jumpnb"
)

func ExampleFit_Forecast() {
	fit := jumpnb.Must(jumpnb.Li(jumpnb.Bundled()).Fit("R-NM"))
	for _, h := range jumpnb.Must(fit.Forecast(2).WithLevel(0.05).Horizons()) {
		fmt.Printf("%d days: VaR %.0f%%\n", h.Days, h.VaR)
	}
	// Output:
	// 1 days: VaR 5%
	// 2 days: VaR 7%
}

func ExampleFit_Rolling() {
	fit := jumpnb.Must(jumpnb.Li(jumpnb.Bundled()).Fit("R-NM"))
	backtest := jumpnb.Must(fit.Rolling().From("2015").Backtest())
	fmt.Println(backtest.Days, backtest.Model.Breaches, backtest.GARCH.Breaches)
	// Output: 1332 17 30
}

func ExampleFit_Against() {
	study := jumpnb.Li(jumpnb.Bundled())
	constant, clustered := jumpnb.Must(study.Fit("C-NM")), jumpnb.Must(study.Fit("R-NM"))
	test := jumpnb.Must(constant.Against(clustered).WithDraws(19).WithSeed(5).Test())
	fmt.Printf("LR %.0f, p %.2f\n", test.Nominal.Statistic, test.P)
	// Output: LR 136, p 0.05
}

func ExampleLoad() {
	folder := jumpnb.Must(os.MkdirTemp("", "fit"))
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "garch.json")

	fit := jumpnb.Must(jumpnb.GARCH(jumpnb.Bundled().Between("", "2007")))
	jumpnb.Check(fit.Save(path))
	loaded := jumpnb.Must(jumpnb.Load(path))
	longer := jumpnb.Must(loaded.On(jumpnb.Bundled()))
	fmt.Println(loaded.LogLik == fit.LogLik, loaded.N, longer.N)
	// Output: true 2009 5104
}
