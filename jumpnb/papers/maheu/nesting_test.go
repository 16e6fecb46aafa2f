package maheu

import (
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestOneMoreStartIsCountedInWithTheFullSearch(t *testing.T) {
	full := &mle.Result{LogLik: -100, Starts: 16, Reached: 5}
	same, above := &mle.Result{LogLik: -99.995}, &mle.Result{LogLik: -99.9}
	countIn(same, full)
	countIn(above, full)
	if same.Starts != 17 || same.Reached != 6 || same.Fragile || len(same.Rivals) != 0 {
		t.Errorf("at the same maximum: %+v", same)
	}
	if above.Starts != 17 || above.Reached != 1 || !above.Fragile || len(above.Rivals) != 1 || above.Rivals[0].LogLik != -100 {
		t.Errorf("at a higher one: %+v", above)
	}
}
