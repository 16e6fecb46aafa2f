package jumpnb

import "github.com/jumprisk/jumprisk/jumpnb/papers/xu"

// Xu is the study of Xu, "Tail Risk and Equity Risk Premia".
func Xu(s *Sample) *xu.Study { return xu.New(s) }
