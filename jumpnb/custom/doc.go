// Package custom makes a model from its parameters and one day's step, written
// in plain Go with no derivatives. Such a model has every verb of package fitted.
//
//	type state struct{ Variance float64 }
//
//	var garch = custom.New("my-garch", func(p *custom.Params) (state, custom.Step[state]) {
//		mu, omega := p.New("mu", 0, -1, 1), p.New("omega", 0.02, 0, 5)
//		alpha, beta := p.New("alpha", 0.1, 0, 1), p.New("beta", 0.85, 0, 1)
//		return state{p.SampleVariance()}, func(s state, day *custom.Day) state {
//			e := day.Normal(mu, s.Variance) - mu
//			return state{omega + alpha*e*e + beta*s.Variance}
//		}
//	})
//
// Returns are daily log returns in percent. A step learns the return only by
// stating its law, so it cannot look ahead.
package custom
