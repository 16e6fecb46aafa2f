// Package lists has what the standard slices package lacks.
package lists

// Map applies f to each item.
func Map[A, B any](items []A, f func(A) B) []B {
	out := make([]B, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}
