package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

// contest is an older jumpnb command and this checkout's, with a folder for their files.
type contest struct {
	commands [2]string
	scratch  string
}

// The places of the two commands.
const (
	older = iota
	ours
)

// job is one command line for both. own is added for ours alone.
type job struct {
	name      string
	args, own []string
	target    float64
}

// runAgainst times whole jobs beside an older command, on all cores and with no cache.
func runAgainst(args []string) error {
	var size panelSize
	flags := flag.NewFlagSet("against", flag.ExitOnError)
	size.declare(flags)
	only := flags.String("only", "", "run one part: stocks, maheu or figures")
	given := operands(flags, args, 2)
	real := filepath.Join(given[1], "sample")
	parts := []struct {
		name string
		run  func(contest) error
	}{
		{"stocks", func(c contest) error { return c.stocks(size) }},
		{"maheu", func(c contest) error { return c.maheu(real) }},
		{"figures", func(c contest) error { return c.figures(real) }},
	}
	if !slices.Contains([]string{"", "stocks", "maheu", "figures"}, *only) {
		usage()
	}

	scratch, err := os.MkdirTemp("", "jumpnb-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	c := contest{[2]string{older: given[0], ours: filepath.Join(scratch, "jumpnb")}, scratch}
	if out, err := exec.Command("go", "build", "-o", c.commands[ours], "github.com/jumprisk/jumprisk/scripts/jumpnb").CombinedOutput(); err != nil {
		return fmt.Errorf("building this checkout's command, from within the checkout: %w\n%s", err, out)
	}
	for _, part := range parts {
		if *only == "" || *only == part.name {
			err = errors.Join(err, part.run(c))
		}
	}
	return err
}

// cost is what one run took. Peak is in megabytes, or NaN where the system does not tell.
type cost struct{ wall, cpu, peak float64 }

// run runs one of the commands with a cache of its own, and returns its output.
func (c contest) run(who int, args ...string) ([]byte, cost, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(c.commands[who], args...)
	cmd.Env = append(os.Environ(), "JUMPNB_CACHE="+filepath.Join(c.scratch, fmt.Sprint("cache-", who)))
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	began := time.Now()
	if err := cmd.Run(); err != nil {
		return nil, cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, stderr.Bytes())
	}
	state := cmd.ProcessState
	return stdout.Bytes(), cost{time.Since(began).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakMegabytes(state)}, nil
}

// race runs a job with both commands, prints their costs, and returns their outputs.
func (c contest) race(j job) (outputs [2][]byte, err error) {
	var costs [2]cost
	for who, own := range [2][]string{ours: j.own} {
		if outputs[who], costs[who], err = c.run(who, slices.Concat(j.args, own, []string{"--no-cache"})...); err != nil {
			return outputs, err
		}
	}
	old, now := costs[older], costs[ours]
	fmt.Printf("\n%s\n%-18s %10s %10s %7s\n", j.name, "", "older", "ours", "ratio")
	fmt.Printf("%-18s %10.2f %10.2f %7.2f  (target %v)\n", "wall time (s)", old.wall, now.wall, old.wall/now.wall, j.target)
	fmt.Printf("%-18s %10.2f %10.2f %7.2f\n", "CPU time (s)", old.cpu, now.cpu, old.cpu/now.cpu)
	fmt.Printf("%-18s %10.0f %10.0f %7.2f\n", "peak memory (MB)", old.peak, now.peak, old.peak/now.peak)
	return outputs, nil
}

// sameMaximum is how far apart two log-likelihoods may lie at one maximum.
const sameMaximum = 0.01

func (c contest) stocks(size panelSize) error {
	data := filepath.Join(c.scratch, "sample")
	if err := size.write(data); err != nil {
		return err
	}
	study := []string{"xiaozhou", "--two-step", "--data", data}
	name := fmt.Sprintf("export xiaozhou --two-step, on %d simulated stocks of %d days", size.stocks, size.days)
	if _, err := c.race(job{name: name, args: append([]string{"export"}, study...), target: 2}); err != nil {
		return err
	}
	// The export has no stock's maximum, so both fit again, untimed, for their tables.
	var maxima [2]map[string]ending
	for who := range maxima {
		out := filepath.Join(c.scratch, fmt.Sprint("tables-", who))
		_, _, err := c.run(who, slices.Concat([]string{"figures"}, study, []string{"--out", out}, [2][]string{ours: papersOwn}[who])...)
		if err == nil {
			maxima[who], err = readMaxima(filepath.Join(out, "xiaozhou"))
		}
		if err != nil {
			return err
		}
	}
	return compareMaxima(maxima[older], maxima[ours])
}

func (c contest) maheu(data string) error {
	outputs, err := c.race(job{name: "export maheu, on real data to 2007", args: []string{"export", "maheu", "--data", data, "--to", "2007"}, target: 1.5})
	if err != nil {
		return err
	}
	var logLik [2]float64
	for who, output := range outputs {
		days, err := readColumn(output, "log_density")
		if err != nil {
			return err
		}
		for _, date := range slices.Sorted(maps.Keys(days)) {
			value, err := strconv.ParseFloat(days[date], 64)
			if err != nil {
				return err
			}
			logLik[who] += value
		}
	}
	fmt.Printf("%-18s %10.3f %10.3f\n", "maximum", logLik[older], logLik[ours])
	if !(logLik[ours] >= logLik[older]-sameMaximum) {
		return errors.New("maheu stops below the older command's maximum")
	}
	return nil
}

// papersOwn leaves out the exhibits that an older command lacks.
var papersOwn = []string{"--checks", "none"}

func (c contest) figures(data string) error {
	args := []string{"figures", "--data", data, "--out", filepath.Join(c.scratch, "figures")}
	_, err := c.race(job{name: "figures, on real data", args: args, own: papersOwn, target: 1})
	return err
}
