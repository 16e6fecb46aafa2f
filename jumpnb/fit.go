package jumpnb

import (
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers/claims"
)

// Load reads a fit that Fit.Save wrote.
func Load(path string) (*Fit, error) { return fitted.Load(path) }

// Claims tests the four papers' main claims on their own years, and on the years since.
func Claims(s *Sample) *claims.Study { return claims.New(s) }
