package mixture

import "math"

// sums are the terms t = λʲ/j! exp(-u²/2v)/√v, with u = x - jθ and v = h + jδ²,
// weighted by products of j, a = u/v and b = a² - 1/v.
type sums struct{ one, j, jj, a, ja, jja, b, jb, jjb float64 }

func (s *sums) add(t, j, a, inverse float64) {
	b, tj, tjj := a*a-inverse, t*j, t*j*j
	s.one, s.j, s.jj = s.one+t, s.j+tj, s.jj+tjj
	s.a, s.ja, s.jja = s.a+t*a, s.ja+tj*a, s.jja+tjj*a
	s.b, s.jb, s.jjb = s.b+t*b, s.jb+tj*b, s.jjb+tjj*b
}

// sumPlain is the portable twin of the vector kernel.
func (m *Mixture) sumPlain(x, h, lambda float64, blocks int, s *sums) {
	*s = sums{}
	power := 1.0
	for j, weight := range m.inverseFactorial[:lanes*blocks] {
		if weight == 0 {
			return
		}
		u, inverse := x-m.shift[j], 1/(h+m.spread[j])
		a := u * inverse
		s.add(power*weight*math.Sqrt(inverse)*math.Exp(-u*a/2), m.count[j], a, inverse)
		power *= lambda
	}
}

// sumInLogs serves a return so large that every term underflows. It scales the
// terms by the largest, and returns that one's logarithm.
func (m *Mixture) sumInLogs(x, h, lambda float64, s *sums) (largest float64) {
	var logs [lanes * maxBlocks]float64
	largest = math.Inf(-1)
	for j := range logs {
		u, v := x-m.shift[j], h+m.spread[j]
		logs[j] = m.count[j]*math.Log(lambda) + math.Log(m.inverseFactorial[j]) - (math.Log(v)+u*u/v)/2
		largest = max(largest, logs[j])
	}
	*s = sums{}
	for j, l := range logs {
		inverse := 1 / (h + m.spread[j])
		s.add(math.Exp(l-largest), m.count[j], (x-m.shift[j])*inverse, inverse)
	}
	return largest
}
