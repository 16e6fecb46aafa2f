//go:build !amd64 || purego

package mixture

func (m *Mixture) sum(x, h, lambda float64, blocks int, s *sums) { m.sumPlain(x, h, lambda, blocks, s) }
