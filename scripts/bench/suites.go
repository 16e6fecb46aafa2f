package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// suite is a group of models whose times are added up.
type suite struct {
	name, from, to string
	target         float64
	// slack is how far below the peer's maximum ours may lie. Li's reference sums on a grid.
	slack float64
	fit   func(s *jumpnb.Sample) fitFrom
}

type fitFrom = func(model string, start map[string]float64) (*jumpnb.Fit, error)

var suites = []suite{
	{"maheu", "1926", "2007", 50, 0.01, func(s *jumpnb.Sample) fitFrom { return jumpnb.Maheu(s).FitFrom }},
	{"li", "1950", "2014", 50, 0.05, func(s *jumpnb.Sample) fitFrom { return jumpnb.Li(s).FitFrom }},
	{"xiaozhou", "1963-01-03", "2015", 25, 0.01, func(s *jumpnb.Sample) fitFrom { return jumpnb.XiaoZhou(s).FitFrom }},
}

// runPeers times the chosen suites, or all, beside the peers in a folder.
func runPeers(folder string, chosen []string) error {
	known := []string{"maheu", "li", "xiaozhou", "garch"}
	if slices.ContainsFunc(chosen, func(name string) bool { return !slices.Contains(known, name) }) {
		usage()
	}
	if len(chosen) == 0 {
		chosen = known
	}
	runtime.GOMAXPROCS(1)
	peers, err := filepath.Abs(folder)
	err = errors.Join(err, os.Setenv("JUMPNB_CACHE", "off"))
	fmt.Printf("%-24s %12s %12s %7s %14s %14s\n", "model", "ours (s)", "peer (s)", "ratio", "our maximum", "peer's")
	for _, s := range suites {
		if slices.Contains(chosen, s.name) {
			err = errors.Join(err, s.run(peers))
		}
	}
	if slices.Contains(chosen, "garch") {
		err = errors.Join(err, runGARCH(peers))
	}
	return err
}

func report(name string, ours, peer timing, slack float64) error {
	fmt.Printf("%-24s %12.6f %12.6f %7.1f %14.3f %14.3f\n", name, ours.Seconds, peer.Seconds, peer.Seconds/ours.Seconds, ours.LogLik, peer.LogLik)
	if !(ours.LogLik >= peer.LogLik-slack) {
		return fmt.Errorf("%s stops below the peer's maximum", name)
	}
	return nil
}

func (s suite) run(peers string) error {
	python := findPython()
	text, err := os.ReadFile(filepath.Join(peers, "reference", "starts.json"))
	if err != nil || python == "" {
		fmt.Printf("%s: skipped, for want of %s or a python3 with numba, scipy and pandas\n\n", s.name, filepath.Join(peers, "reference"))
		return nil
	}
	var starts map[string]map[string]float64
	if err := json.Unmarshal(text, &starts); err != nil {
		return err
	}
	sample := jumpnb.Open(filepath.Join(peers, "sample")).Between(s.from, s.to)
	// The reference does not time its reading, so parse the files first.
	_, _, _ = sample.Stocks()
	if _, err := sample.Market(); err != nil {
		return err
	}
	var ourTotal, peerTotal float64
	var short error
	for _, model := range slices.Sorted(maps.Keys(starts)) {
		if !strings.HasPrefix(model, s.name+"/") || model == "xiaozhou/market" {
			continue
		}
		peer, err := referenceFit(python, peers, model)
		if err != nil {
			return err
		}
		began := time.Now()
		fit, err := s.fit(sample)(model, starts[model])
		if err != nil {
			return err
		}
		ours := timing{fit.LogLik, time.Since(began).Seconds()}
		short, ourTotal, peerTotal = errors.Join(short, report(model, ours, peer, s.slack)), ourTotal+ours.Seconds, peerTotal+peer.Seconds
	}
	fmt.Printf("%-24s %12.6f %12.6f %7.1f  (target %v)\n\n", s.name+", together", ourTotal, peerTotal, peerTotal/ourTotal, s.target)
	return short
}

func runGARCH(peers string) error {
	const repeats = 1000
	data, err := jumpnb.Open(filepath.Join(peers, "known-answers", "bollerslev_ghysels.txt")).Market()
	if err != nil {
		fmt.Println("garch: skipped:", err)
		return nil
	}
	var short error
	for _, p := range garchPeers {
		if !p.installed() {
			fmt.Printf("garch: %s is not installed; skipped\n", p.name)
			continue
		}
		peer, err := p.fit(data.Values)
		if err != nil {
			return err
		}
		var fit *mle.Result
		began := time.Now()
		for range repeats {
			if fit, err = (garchjump.GARCH{}).Fit(data.Values, mle.Options{}, p.start(stat.MeanVariance(data.Values, nil))); err != nil {
				return err
			}
		}
		short = errors.Join(short, report("garch, "+p.name, timing{fit.LogLik, time.Since(began).Seconds() / repeats}, peer, 1e-5))
	}
	return short
}
