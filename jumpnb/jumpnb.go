// Package jumpnb reproduces four papers on jump risk in stock returns, and
// runs them on any sample. It is what a notebook imports:
//
//	study := jumpnb.Maheu(jumpnb.Open("~/data").Between("1940", "2007"))
//	study.TableII().Show()
//	err := study.Figure4().Save("premium.pdf")
//	fit, err := study.Fit("prudence")
//
// Making a sample or a study does no work. Results are cached on disk, by the
// content of the data, in the folder that JUMPNB_CACHE names.
package jumpnb

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers/maheu"
)

// Fit is a fitted model, with its estimates, paths, forecasts and diagnostics.
type Fit = fitted.Fit

// Maheu is the study of Maheu, McCurdy and Zhao, "Do Jumps Contribute to the Dynamics of the Equity Premium?".
func Maheu(s *Sample) *maheu.Study { return maheu.New(s) }

// Check fails the cell with a plain message if err is not nil.
func Check(err error) { exhibit.Check(err) }

// Must returns the value, or fails the cell with a plain message.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}
