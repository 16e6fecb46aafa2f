package fitted

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// savedMore is the part of a saved fit that a reader of version 1 passes over.
type savedMore struct {
	// Checksum covers this part and the other part's checksum.
	Checksum   string            `json:"checksum"`
	Starts     int               `json:"starts,omitempty"`
	Reached    int               `json:"reached,omitempty"`
	Fragile    bool              `json:"fragile,omitempty"`
	Capped     bool              `json:"capped,omitempty"`
	CapCost    *nullable         `json:"cap_cost,omitempty"`
	Explained  []savedDoubt      `json:"explained,omitempty"`
	DataDoubts map[string]string `json:"data_doubts,omitempty"`
	YearLength float64           `json:"days_per_year,omitempty"`
	Options    []savedOption     `json:"options,omitempty"`
	Paths      []savedPath       `json:"paths,omitempty"`
}

type savedDoubt struct {
	Brief  string   `json:"brief"`
	Text   string   `json:"text"`
	Params []string `json:"params,omitempty"`
	Minor  bool     `json:"minor,omitempty"`
}

type savedOption struct {
	Kind optionKind `json:"kind"`
	Name string     `json:"name,omitempty"`
	// An infinite end is null.
	Lower     nullable      `json:"lower"`
	Upper     nullable      `json:"upper"`
	Starts    int           `json:"starts,omitempty"`
	Lag       int           `json:"lag,omitempty"`
	Simulated bool          `json:"simulated,omitempty"`
	Dates     []series.Date `json:"dates,omitempty"`
	Values    []float64     `json:"values,omitempty"`
}

func (o Option) saved() savedOption {
	x := o.variable
	return savedOption{o.kind, o.name, nullable(o.lower), nullable(o.upper), o.starts, o.lag, x.Synthetic, x.Dates, x.Values}
}

func (s savedOption) option() Option {
	end := func(n nullable, side int) float64 {
		if math.IsNaN(float64(n)) {
			return math.Inf(side)
		}
		return float64(n)
	}
	x := series.Series{Name: s.Name, Dates: s.Dates, Values: s.Values, Synthetic: s.Simulated}
	return Option{kind: s.Kind, name: s.Name, lower: end(s.Lower, -1), upper: end(s.Upper, 1), starts: s.Starts, variable: x, lag: s.Lag}
}

// savedPath ends on the last day of the returns.
type savedPath struct {
	Name   string     `json:"name"`
	Values []nullable `json:"values"`
}

func (f *Fit) savedCapCost() *nullable {
	cost, err := f.CapCost()
	if err != nil {
		return nil
	}
	return new(nullable(cost))
}

func (f *Fit) more() (*savedMore, error) {
	paths, err := f.paths()
	if err != nil {
		return nil, err
	}
	more := &savedMore{
		Starts: f.Starts, Reached: f.Reached, Fragile: f.Fragile, Capped: f.Capped, CapCost: f.savedCapCost(),
		Explained:  lists.Map(f.Explained, func(d mle.Doubt) savedDoubt { return savedDoubt(d) }),
		DataDoubts: f.Data.Doubts, YearLength: f.Data.YearLength, Options: lists.Map(f.options, Option.saved),
	}
	if f.family().rebuild == nil {
		for _, p := range paths {
			more.Paths = append(more.Paths, savedPath{p.Name, lists.Map(p.Values, func(v float64) nullable { return nullable(v) })})
		}
	}
	return more, nil
}

// oldestVersion is 1 unless a reader of that version would mistake the fit for another, or for a damaged one.
func (f *Fit) oldestVersion(more *savedMore) int {
	newStatus := slices.ContainsFunc(slices.Concat(f.Estimates, f.Sums), func(e mle.Estimate) bool { return e.Status > mle.Flat })
	if newStatus || len(f.options.without(starting)) > 0 || more.Paths != nil {
		return fileVersion
	}
	return 1
}

// seal sets the checksums.
func (s *savedFit) seal() (err error) {
	if s.Checksum, err = s.checksum(); err != nil || s.More == nil {
		return err
	}
	more := *s.More
	more.Checksum = s.Checksum
	more.Checksum, err = digest(more)
	s.More = &more
	return err
}

func (s savedFit) intact() bool {
	sealed := s
	if sealed.seal() != nil || sealed.Checksum != s.Checksum {
		return false
	}
	if s.More == nil {
		return s.Version < 2
	}
	return sealed.More.Checksum == s.More.Checksum
}

// restore completes a result and its data, and returns the fit's options.
func (s *savedMore) restore(r *mle.Result, data *sample.Input) Options {
	options := Options(lists.Map(s.Options, savedOption.option))
	r.Starts, r.Reached, r.Fragile, r.Capped = s.Starts, s.Reached, s.Fragile, s.Capped
	r.Explained = lists.Map(s.Explained, func(d savedDoubt) mle.Doubt { return mle.Doubt(d) })
	r.Restrictions = options.Search(mle.Options{}).Restrictions
	data.Doubts, data.YearLength = s.DataDoubts, s.YearLength
	return options
}

func (s *savedMore) withPaths(name string, data sample.Input, result *mle.Result, options Options) (*Fit, error) {
	var paths []series.Series
	f := FromPaths(name, data, result, func() ([]series.Series, error) { return paths, nil })
	f.options, f.stored = options, true
	for _, p := range s.Paths {
		if len(p.Values) != len(s.Paths[0].Values) || len(p.Values) > data.Len() {
			return nil, damaged("its path %s has %d days", p.Name, len(p.Values))
		}
		values := lists.Map(p.Values, func(v nullable) float64 { return float64(v) })
		paths = append(paths, series.Series{Name: p.Name, Dates: f.dates(len(values)), Values: values, Synthetic: data.Simulated})
	}
	if paths == nil {
		return nil, damaged("it has neither a model nor paths")
	}
	return f, nil
}
