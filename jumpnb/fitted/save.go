package fitted

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const (
	fileFormat = "jumpnb-fit"
	// fileVersion is the latest. A fit that version 1 can describe is written as that.
	fileVersion = 2
	// largestFile is far beyond any series of daily returns.
	largestFile = 256 << 20
)

// savedFit is the file. Its checksum covers the fields up to Data in this
// order, so those and their types cannot change. More has a checksum of its own.
type savedFit struct {
	Format     string             `json:"format"`
	Version    int                `json:"version"`
	Checksum   string             `json:"checksum"`
	Model      string             `json:"model"`
	Options    map[string]string  `json:"options,omitempty"`
	N          int                `json:"n"`
	LogLik     nullable           `json:"loglik"`
	Converged  bool               `json:"converged"`
	Reason     string             `json:"reason,omitempty"`
	Remarks    []string           `json:"remarks,omitempty"`
	Params     []savedEstimate    `json:"params"`
	Sums       []savedEstimate    `json:"sums,omitempty"`
	Presample  map[string]float64 `json:"presample"`
	Covariance [][]nullable       `json:"covariance,omitempty"`
	Rivals     []savedRival       `json:"rivals,omitempty"`
	Data       savedData          `json:"data"`
	More       *savedMore         `json:"more,omitempty"`
}

type savedEstimate struct {
	Name     string   `json:"name"`
	Symbol   string   `json:"symbol,omitempty"`
	Estimate nullable `json:"estimate"`
	SE       nullable `json:"se"`
	OPG      nullable `json:"se_opg"`
	Sandwich nullable `json:"se_sandwich"`
	Status   string   `json:"status"`
}

var statusNames = []string{mle.Free: "free", mle.AtBound: "at a bound", mle.Flat: "not identified", mle.Fixed: "fixed", mle.AtLimit: "at a search limit"}

func saved(e mle.Estimate) savedEstimate {
	return savedEstimate{e.Name, e.Symbol, nullable(e.Value), nullable(e.SE), nullable(e.OPG), nullable(e.Sandwich), statusNames[e.Status]}
}

func (e savedEstimate) estimate() mle.Estimate {
	return mle.Estimate{Name: e.Name, Symbol: e.Symbol, Value: float64(e.Estimate),
		SE: float64(e.SE), OPG: float64(e.OPG), Sandwich: float64(e.Sandwich), Status: mle.Status(slices.Index(statusNames, e.Status))}
}

type savedRival struct {
	LogLik float64   `json:"loglik"`
	Values []float64 `json:"values"`
}

type savedData struct {
	Name      string        `json:"name"`
	Label     string        `json:"label"`
	Simulated bool          `json:"simulated"`
	Notes     []string      `json:"notes,omitempty"`
	Dates     []series.Date `json:"dates,omitempty"`
	Returns   []float64     `json:"returns"`
}

// checksum digests the values, not their layout, so a file survives being reindented.
func (s savedFit) checksum() (string, error) {
	s.Checksum, s.More = "", nil
	return digest(s)
}

func digest[T savedFit | savedMore](part T) (string, error) {
	text, err := json.Marshal(part)
	return fmt.Sprintf("%x", sha256.Sum256(text)), err
}

func convert[To, From ~float64](rows [][]From) (out [][]To) {
	for _, row := range rows {
		out = append(out, lists.Map(row, func(v From) To { return To(v) }))
	}
	return out
}

// Save writes the fit as JSON, with the returns that it describes and any outside
// variables, so that Load needs no other file. A stock's fit, and that of a model
// of one's own, is saved with its paths in place of its model. Save replaces an
// earlier saved fit, but no other file.
func (f *Fit) Save(path string) error {
	more, err := f.more()
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	if old, err := readLimited(path); err == nil && len(old) > 0 && !bytes.Contains(old, []byte(`"`+fileFormat+`"`)) {
		return fmt.Errorf("%s exists and is not a saved fit: choose another name, or delete it first", path)
	}
	s := savedFit{
		Format: fileFormat, Version: f.oldestVersion(more), Model: f.Model, More: more,
		N: f.N, LogLik: nullable(f.LogLik), Converged: f.Converged, Reason: f.Reason, Remarks: f.Remarks,
		Params: lists.Map(f.Estimates, saved), Sums: lists.Map(f.Sums, saved),
		Presample: f.presample, Covariance: convert[nullable](f.Covariance),
		Rivals: lists.Map(f.Rivals, func(r mle.Rival) savedRival { return savedRival(r) }),
		Data:   savedData{f.Data.Name, f.Data.Label, f.Data.Simulated, f.Data.Notes, f.Data.Dates, f.Data.Values},
	}
	if settings := f.family().settings; settings != nil {
		s.Options = settings(f.base)
	}
	// The checksum is of what Load will read: JSON rewrites text that is not UTF-8.
	var read savedFit
	text, err := json.Marshal(s)
	if err == nil {
		err = json.Unmarshal(text, &read)
	}
	if err == nil {
		err = read.seal()
	}
	if err == nil {
		text, err = json.MarshalIndent(read, "", " ")
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return atomicfile.Write(path, append(text, '\n'))
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, largestFile))
}

// Load reads a fit that Save wrote. It checks the file's checksum, and that
// the model still gives the saved log-likelihood.
func Load(path string) (*Fit, error) {
	text, err := readLimited(path)
	if err != nil {
		return nil, fmt.Errorf("cannot load a fit: %w", err)
	}
	f, err := decode(bytes.TrimPrefix(text, []byte("\uFEFF")))
	if err != nil {
		return nil, fmt.Errorf("cannot load %s: %w", path, err)
	}
	return f, nil
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged (%s): restore it, or fit the model and save it again", fmt.Sprintf(format, args...))
}

func decode(text []byte) (*Fit, error) {
	var head struct {
		Format  string
		Version int
	}
	err := json.Unmarshal(text, &head)
	if syntax, ok := err.(*json.SyntaxError); ok && (len(text) == 0 || bytes.Contains(text, []byte(fileFormat))) {
		return nil, damaged("line %d: %v", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), syntax)
	}
	if head.Format != fileFormat {
		return nil, fmt.Errorf("this is not a saved fit: it should be the UTF-8 JSON that Fit.Save writes, with the format %q", fileFormat)
	}
	if head.Version > fileVersion {
		return nil, fmt.Errorf("the file has version %d, and this jumpnb reads up to %d: update jumpnb", head.Version, fileVersion)
	}
	var s savedFit
	if err := json.Unmarshal(text, &s); err != nil {
		return nil, damaged("%v", err)
	}
	if !s.intact() {
		return nil, damaged("its values no longer match its checksum")
	}
	return s.fit()
}

func (s savedFit) result() (*mle.Result, error) {
	result := &mle.Result{
		N: s.N, LogLik: float64(s.LogLik), Converged: s.Converged, Reason: s.Reason, Remarks: s.Remarks,
		Estimates: lists.Map(s.Params, savedEstimate.estimate), Sums: lists.Map(s.Sums, savedEstimate.estimate),
		Covariance: convert[float64](s.Covariance),
	}
	complete := func(n int) bool { return n == len(s.Params) }
	sound := s.Covariance == nil || complete(len(s.Covariance))
	for _, row := range s.Covariance {
		sound = sound && complete(len(row))
	}
	for _, r := range s.Rivals {
		result.Rivals, sound = append(result.Rivals, mle.Rival(r)), sound && complete(len(r.Values))
	}
	if !sound || slices.ContainsFunc(s.Params, func(e savedEstimate) bool { return !slices.Contains(statusNames, e.Status) }) {
		return nil, damaged("its parameters do not add up")
	}
	return result, nil
}

func (s savedData) input() (in sample.Input, err error) {
	in.Series = series.Series{Name: s.Name, Values: s.Returns}
	if s.Dates != nil {
		in.Series, err = series.New(s.Name, s.Dates, s.Returns)
	}
	in.Source, in.Synthetic = sample.Source{Label: s.Label, Simulated: s.Simulated, Notes: s.Notes}, s.Simulated
	return in, err
}

func (s savedFit) fit() (f *Fit, err error) {
	result, err := s.result()
	if err != nil {
		return nil, err
	}
	data, err := s.Data.input()
	if err != nil {
		return nil, damaged("%v", err)
	}
	more := cmp.Or(s.More, new(savedMore))
	options := more.restore(result, &data)
	if more.Paths != nil {
		f, err = more.withPaths(s.Model, data, result, options)
	} else {
		f, err = s.withModel(data, result, options)
	}
	if err == nil && more.CapCost != nil {
		f.capCost = func() (float64, error) { return float64(*more.CapCost), nil }
	}
	return f, err
}

// withModel rebuilds the model, and checks that it still gives the saved log-likelihood.
func (s savedFit) withModel(data sample.Input, result *mle.Result, options Options) (*Fit, error) {
	rebuild := familyOf(s.Model).rebuild
	if rebuild == nil {
		return nil, noModel(s.Model)
	}
	base, err := rebuild(s.Model, s.Options)
	if err != nil {
		return nil, err
	}
	spec, m, data, err := options.specify(base, data)
	if err != nil {
		return nil, damaged("%v", err)
	}
	f, err := spec.assemble(m, data, result, s.Presample)
	if err != nil {
		return nil, damaged("%v", err)
	}
	if !slices.Equal(paramNames(m.Params()), f.names()) {
		return nil, damaged("its parameters are not those of %s", s.Model)
	}
	_, logLik, err := f.filteredLogLik()
	if err != nil {
		return nil, damaged("%v", err)
	}
	if !(math.Abs(logLik-f.LogLik) < distinct) {
		return nil, fmt.Errorf("the saved log-likelihood is %.4f, but this version of %s gives %.4f: fit the model and save it again", f.LogLik, f.Model, logLik)
	}
	return f, nil
}
