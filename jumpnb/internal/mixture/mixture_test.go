package mixture

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// textbook sums every term in logs. v holds x, h, λ, θ and δ².
func textbook(v [5]float64, maxJumps int) (logDensity, jumps float64) {
	logs := make([]float64, maxJumps+1)
	for j := range logs {
		k := float64(j)
		logs[j] = distuv.Poisson{Lambda: v[2]}.LogProb(k) + distuv.Normal{Mu: k * v[3], Sigma: math.Sqrt(v[1] + k*v[4])}.LogProb(v[0])
	}
	logDensity = floats.LogSumExp(logs)
	for j, l := range logs {
		jumps += float64(j) * math.Exp(l-logDensity)
	}
	return logDensity, jumps
}

func randomDay(rng *rand.Rand) [5]float64 {
	logUniform := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	return [5]float64{rng.NormFloat64() * logUniform(0.1, 300), logUniform(0.01, 30), logUniform(1e-6, 8), rng.NormFloat64(), logUniform(0.01, 10)}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
		t.Fatalf("%s: got %.14g, want %.14g", what, got, want)
	}
}

func TestMatchesTheTextbookSumFromCalmToAbsurdDays(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		v, maxJumps := randomDay(rng), []int{2, 5, MaxJumps}[rng.IntN(3)]
		f, n := New(v[3], math.Sqrt(v[4]), maxJumps).At(v[0], v[1], v[2], nil)
		wantLog, wantJumps := textbook(v, maxJumps)
		near(t, "log density", f.Log(), wantLog, 1e-10)
		near(t, "jumps", n, wantJumps, 2e-9)
	}
}

func TestSlopesMatchFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	list := func(p Partials) []float64 { return []float64{p.X, p.H, p.Lambda, p.Theta, p.Delta2} }
	for range 500 {
		v := randomDay(rng)
		v[0] = math.Mod(v[0], 20)
		var s Slopes
		New(v[3], math.Sqrt(v[4]), MaxJumps).At(v[0], v[1], v[2], &s)
		for i := range v {
			up, down := v, v
			up[i], down[i] = v[i]*(1+1e-5), v[i]*(1-1e-5)
			logUp, jumpsUp := textbook(up, MaxJumps)
			logDown, jumpsDown := textbook(down, MaxJumps)
			near(t, "elasticity of the density", v[i]*list(s.LogDensity)[i], (logUp-logDown)/2e-5, 1e-5)
			near(t, "slope of the jumps", v[i]*list(s.Jumps)[i], (jumpsUp-jumpsDown)/2e-5, 1e-4)
		}
	}
}

func TestVectorKernelEqualsThePlainOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	list := func(s sums) []float64 { return []float64{s.one, s.j, s.jj, s.a, s.ja, s.jja, s.b, s.jb, s.jjb} }
	for range 5000 {
		v, blocks := randomDay(rng), 1+rng.IntN(maxBlocks)
		m := New(v[3], math.Sqrt(v[4]), MaxJumps)
		var got, want sums
		m.sum(v[0], v[1], v[2], blocks, &got)
		m.sumPlain(v[0], v[1], v[2], blocks, &want)
		if want.one < 1e-150 {
			continue // At turns to logs
		}
		for i, w := range list(want) {
			near(t, "sum", list(got)[i]/want.one, w/want.one, 1e-11)
		}
	}
}

func TestLawAgreesWithTheDensityAndItsDraws(t *testing.T) {
	law := Law{Centre: 0.2, H: 0.6, Lambda: 0.4, Theta: -0.7, Delta: 1.3}
	m := New(law.Theta, law.Delta, MaxJumps)
	var values, weights []float64
	var below, partial, jumped float64
	const step = 1e-3
	for i := -40000; i < 40000; i++ {
		r := (float64(i) + 0.5) * step
		f, _ := m.At(r-law.Centre, law.H, law.Lambda, nil)
		mass := math.Exp(f.Log()) * step
		values, weights = append(values, r), append(weights, mass)
		jumped += mass * JumpProbability(r-law.Centre, law.H, law.Lambda, f)
		if r < -2 {
			below, partial = below+mass, partial+r*mass
		}
	}
	moments, v := law.Moments(), stat.Moment(2, values, weights)
	near(t, "mass", floats.Sum(weights), 1, 1e-9)
	near(t, "CDF", law.CDF(-2), below, 1e-7)
	near(t, "partial mean", law.PartialMean(-2), partial, 1e-7)
	near(t, "jump probability", moments.JumpProbability, jumped, 1e-9)
	near(t, "mean", moments.Mean, stat.Mean(values, weights), 1e-9)
	near(t, "variance", moments.Variance, v, 1e-8)
	near(t, "skewness", moments.Skewness, stat.Moment(3, values, weights)/math.Pow(v, 1.5), 1e-7)
	near(t, "kurtosis", moments.Kurtosis, stat.Moment(4, values, weights)/(v*v), 1e-7)

	rng, share, count := rand.New(rand.NewPCG(4, 4)), 0.0, 0.0
	const draws = 200000
	for range draws {
		r, jumps := law.Draw(rng)
		if count += float64(jumps) / draws; r <= -2 {
			share += 1.0 / draws
		}
	}
	near(t, "share of draws", share, below, 2e-3)
	near(t, "mean count", count, law.Lambda, 4e-3)
}

func TestLogSumSurvivesLongProducts(t *testing.T) {
	var s LogSum
	for range 10000 {
		s.Add(Density{1e-30, 2})
	}
	near(t, "total", s.Total(), 10000*(math.Log(1e-30)+2), 1e-12)
	s.Add(Density{math.NaN(), 0})
	if s.Add(Density{1, 0}); !math.IsInf(s.Total(), -1) {
		t.Errorf("after a NaN the total is %v", s.Total())
	}
}
