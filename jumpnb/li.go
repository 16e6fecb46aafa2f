package jumpnb

import (
	"github.com/jumprisk/jumprisk/jumpnb/papers/li"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// Li is the study of Li, "On the Jump Dynamics and Jump Risk Premiums".
func Li(s *Sample) *li.Study { return li.New(s) }

// The choices for the Li study's WithJumps and WithEstimator.
const (
	TwoJumps = twostep.TwoJumps // at most two a day, which reproduces the paper's numbers
	AllJumps = twostep.AllJumps // any number, as the paper writes its model
	Iterated = twostep.Iterated // hold the filtered jump counts, maximise, and filter again
	Joint    = twostep.Joint    // the full maximum of the likelihood
)
