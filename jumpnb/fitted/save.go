package fitted

import (
	"bytes"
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
	fileFormat  = "jumpnb-fit"
	fileVersion = 1
	// largestFile is far beyond any series of daily returns.
	largestFile = 256 << 20
)

// savedFit is version 1 of the file. Its checksum covers the fields in this
// order, so any change to these types needs a new version.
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

var statusNames = []string{mle.Free: "free", mle.AtBound: "at a bound", mle.Flat: "not identified"}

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
	s.Checksum = ""
	text, err := json.Marshal(s)
	return fmt.Sprintf("%x", sha256.Sum256(text)), err
}

func convert[To, From ~float64](rows [][]From) (out [][]To) {
	for _, row := range rows {
		out = append(out, lists.Map(row, func(v From) To { return To(v) }))
	}
	return out
}

// Save writes the fit as JSON, with the returns that it describes, so that
// Load needs no other file. It replaces an earlier saved fit, but no other file.
func (f *Fit) Save(path string) error {
	if _, _, err := f.start(); err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	if old, err := readLimited(path); err == nil && len(old) > 0 && !bytes.Contains(old, []byte(`"`+fileFormat+`"`)) {
		return fmt.Errorf("%s exists and is not a saved fit: choose another name, or delete it first", path)
	}
	s := savedFit{
		Format: fileFormat, Version: fileVersion, Model: f.Model, Options: optionsOf(f.model),
		N: f.N, LogLik: nullable(f.LogLik), Converged: f.Converged, Reason: f.Reason, Remarks: f.Remarks,
		Params: lists.Map(f.Estimates, saved), Sums: lists.Map(f.Sums, saved),
		Presample: f.presample, Covariance: convert[nullable](f.Covariance),
		Rivals: lists.Map(f.Rivals, func(r mle.Rival) savedRival { return savedRival(r) }),
		Data:   savedData{f.Data.Name, f.Data.Label, f.Data.Simulated, f.Data.Notes, f.Data.Dates, f.Data.Values},
	}
	// The checksum is of what Load will read: JSON rewrites text that is not UTF-8.
	var read savedFit
	text, err := json.Marshal(s)
	if err == nil {
		err = json.Unmarshal(text, &read)
	}
	if err == nil {
		read.Checksum, err = read.checksum()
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
	if sum, err := s.checksum(); err != nil || sum != s.Checksum {
		return nil, damaged("its values no longer match its checksum")
	}
	return s.fit()
}

func (s savedFit) fit() (*Fit, error) {
	m, err := modelNamed(s.Model, s.Options)
	if err != nil {
		return nil, err
	}
	result := &mle.Result{
		N: s.N, LogLik: float64(s.LogLik), Converged: s.Converged, Reason: s.Reason, Remarks: s.Remarks, Covariance: convert[float64](s.Covariance),
	}
	for _, r := range s.Rivals {
		result.Rivals = append(result.Rivals, mle.Rival(r))
	}
	if !slices.EqualFunc(m.Params(), s.Params, func(p mle.Param, e savedEstimate) bool {
		return p.Name == e.Name && slices.Contains(statusNames, e.Status)
	}) {
		return nil, damaged("its parameters are not those of %s", s.Model)
	}
	result.Estimates, result.Sums = lists.Map(s.Params, savedEstimate.estimate), lists.Map(s.Sums, savedEstimate.estimate)
	returns := series.Series{Name: s.Data.Name, Values: s.Data.Returns}
	if s.Data.Dates != nil {
		if returns, err = series.New(s.Data.Name, s.Data.Dates, s.Data.Returns); err != nil {
			return nil, damaged("%v", err)
		}
	}
	source := sample.Source{Label: s.Data.Label, Simulated: s.Data.Simulated, Notes: s.Data.Notes}
	f, err := assemble(m, sample.Input{Series: returns, Source: source}, result, s.Presample, nil)
	if err != nil {
		return nil, damaged("%v", err)
	}
	_, logLik, err := f.filteredLogLik()
	if err != nil {
		return nil, damaged("%v", err)
	}
	if !(math.Abs(logLik-f.LogLik) < 0.01) {
		return nil, fmt.Errorf("the saved log-likelihood is %.4f, but this version of %s gives %.4f: fit the model and save it again", f.LogLik, f.Model, logLik)
	}
	return f, nil
}
