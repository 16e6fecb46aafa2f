package jumpnb

import "github.com/jumprisk/jumprisk/jumpnb/fitted"

// Load reads a fit that Fit.Save wrote.
func Load(path string) (*Fit, error) { return fitted.Load(path) }
