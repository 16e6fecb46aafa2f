package chain

import "math"

// Black returns the undiscounted price, over the forward, of the option that is
// out of the money at the log moneyness k: a call for k ≥ 0, else a put. sd is σ√τ.
func Black(k, sd float64) float64 {
	sign, d := 1.0, sd/2-k/sd
	if k < 0 {
		sign = -1
	}
	return sign * (math.Erfc(-sign*d/math.Sqrt2) - math.Exp(k)*math.Erfc(-sign*(d-sd)/math.Sqrt2)) / 2
}

// ImpliedSD inverts Black. It is NaN for a price that no volatility gives.
func ImpliedSD(k, price float64) float64 {
	low, high := 1e-6, 10.0
	if !(price > Black(k, low) && price < Black(k, high)) {
		return math.NaN()
	}
	// Newton's method on the log price, falling back on bisection.
	sd := max(math.Abs(k)/2, 2.5*price)
	for range 100 {
		if !(low < sd && sd < high) {
			sd = math.Sqrt(low * high)
		}
		value, d := Black(k, sd), sd/2-k/sd
		if value < price {
			low = sd
		} else {
			high = sd
		}
		step := math.Log(price/value) * value / (math.Exp(-d*d/2) / math.Sqrt(2*math.Pi))
		if sd += step; math.Abs(step) < 1e-12*sd {
			break
		}
	}
	return sd
}
