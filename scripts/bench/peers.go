package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// timing is one fit: the maximum reached and the time it took.
type timing struct {
	LogLik  float64 `json:"loglik"`
	Seconds float64 `json:"seconds"`
}

// oneCore runs a peer with its numerical libraries held to a single thread.
func oneCore(dir, program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "NUMBA_NUM_THREADS=1")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", program, err, stderr.Bytes())
	}
	return out, nil
}

// findPython returns an interpreter that has the reference's libraries, or "".
func findPython() string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if _, err := oneCore("", python, "-c", "import numba, scipy, pandas"); err == nil {
			return python
		}
	}
	return ""
}

// referenceFit runs the Python reference, which times its own search after compiling.
func referenceFit(python, peers, model string) (t timing, err error) {
	out, err := oneCore(filepath.Join(peers, "reference"), python, "run.py", model)
	if err != nil {
		return t, err
	}
	return t, json.Unmarshal(out, &t)
}

// garchPeer fits GARCH(1,1) to y.csv once to warm up and then repeatedly. Its
// last line is RESULT, the log-likelihood, and the mean seconds of a fit.
type garchPeer struct {
	name, program string
	// probe succeeds if the peer is installed; args come before the script's name.
	probe, args []string
	script      string
	// The peer's own start is the mean, a tenth of the variance, alpha and beta. We start there too:
	// fGarch takes no other, and giving gretl one costs it more than the fit.
	alpha, beta float64
}

var garchPeers = []garchPeer{
	{"gretl --fcp", "gretlcli", []string{"--version"}, []string{"--batch", "--quiet"}, `
set verbose off
open y.csv --quiet
setobs 1 1 --special-time-series
garch 1 1 ; y const --fcp --quiet
set stopwatch
loop 1000 --quiet
  garch 1 1 ; y const --fcp --quiet
endloop
printf "RESULT %.6f %.9f\n", $lnl, $stopwatch / 1000
`, 0.2, 0.7},
	{"R fGarch", "Rscript", []string{"-e", "library(fGarch)"}, nil, `
suppressMessages(library(fGarch))
y <- read.csv("y.csv")$y
fit <- garchFit(~garch(1, 1), y, trace = FALSE)
seconds <- system.time(for (i in 1:20) fit <- garchFit(~garch(1, 1), y, trace = FALSE))[["elapsed"]]
cat(sprintf("RESULT %.6f %.9f\n", -fit@fit$llh, seconds / 20))
`, 0.1, 0.8},
}

func (p garchPeer) start(mean, variance float64) []float64 {
	return []float64{mean, 0.1 * variance, p.alpha, p.beta}
}

func (p garchPeer) installed() bool {
	_, err := oneCore("", p.program, p.probe...)
	return err == nil
}

func (p garchPeer) fit(returns []float64) (t timing, err error) {
	dir, err := os.MkdirTemp("", "jumpnb-bench")
	if err != nil {
		return t, err
	}
	defer os.RemoveAll(dir)
	data := []byte("y\n")
	for _, r := range returns {
		data = fmt.Appendln(data, r)
	}
	for name, content := range map[string][]byte{"y.csv": data, "fit.inp": []byte(p.script)} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			return t, err
		}
	}
	out, err := oneCore(dir, p.program, append(p.args, filepath.Join(dir, "fit.inp"))...)
	if err != nil {
		return t, err
	}
	_, result, _ := strings.Cut(string(out), "RESULT")
	if _, err := fmt.Sscan(result, &t.LogLik, &t.Seconds); err != nil {
		return t, fmt.Errorf("%s gave no result:\n%s", p.name, out)
	}
	return t, nil
}
