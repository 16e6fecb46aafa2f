package spill

import (
	"bytes"
	"math/rand/v2"
	"os"
	"testing"
)

func TestListsComeBackWholeUnderAnyBudget(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("JUMPNB_CACHE", dir)
	for _, budget := range []int{0, 50, 1000, 1 << 20} {
		rng, l := rand.New(rand.NewPCG(1, 2)), Lists{Budget: budget}
		want := make([][]byte, 12) // the last two stay empty
		for range 500 {
			i, record := rng.IntN(1+rng.IntN(10)), bytes.Repeat([]byte{byte(rng.Int())}, 1+rng.IntN(20))
			want[i] = append(want[i], record...)
			if err := l.Append(i, record); err != nil || l.held > budget {
				t.Fatalf("holds %d bytes of %d (%v)", l.held, budget, err)
			}
		}
		for i := range want {
			if got, err := l.Read(i); err != nil || !bytes.Equal(got, want[i]) {
				t.Errorf("budget %d, list %d: %d bytes, want %d (%v)", budget, i, len(got), len(want[i]), err)
			}
		}
		if used := l.file != nil; used != (budget < 1<<20) {
			t.Errorf("budget %d: the disk is used: %v", budget, used)
		}
		l.Close()
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%s is left behind", left[0].Name())
	}
}
