package jumpnb_test

import (
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb"
)

func ExampleMaheu() {
	study := jumpnb.Maheu(jumpnb.Bundled().Between("2008", "2009"))
	worst := jumpnb.Must(study.TableI().Cell("r_t", "Min"))
	fmt.Printf("%.2f\n", worst.Value)
	// Output: -9.47
}

func ExampleGARCH() {
	fit := jumpnb.Must(jumpnb.GARCH(jumpnb.Bundled()))
	p := fit.Params()
	fmt.Printf("%d days, converged: %v, α + β = %.2f\n", fit.N, fit.Converged, p["alpha"]+p["beta"])
	// Output: 5104 days, converged: true, α + β = 0.98
}

func ExampleXiaoZhou() {
	fit := jumpnb.Must(jumpnb.XiaoZhou(jumpnb.Bundled()).WithTwoStep().Fit("SIM-A"))
	fmt.Println(len(fit.Estimates), "parameters; simulated:", fit.Data.Simulated)
	// Output: 19 parameters; simulated: true
}

func ExampleXu() {
	table := jumpnb.Xu(jumpnb.Bundled().Between("2010", "2011")).Table5_4()
	fmt.Println(table.Notice)
	// Output: Not available: the input options is too short: it gives 25 monthly estimates, and this needs 36.
}
