package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

func init() { commands = append(commands, fitCommand) }

// fitter is a family of models.
type fitter interface {
	Fit(model string) (*jumpnb.Fit, error)
	FitFrom(model string, start map[string]float64) (*jumpnb.Fit, error)
	At(model string, params map[string]float64) (*jumpnb.Fit, error)
}

type fitFlags struct {
	*paperFlags
	start, at string
	json      bool
}

func fitCommand(s *settings) *cobra.Command {
	var f fitFlags
	c := &cobra.Command{
		Use:   "fit MODEL [FILE]",
		Short: "Fit one model",
		Long:  "Fit one model to FILE, or to the sample. MODEL is one of\n" + modelHelp() + "\n\nReturns are in percent, but in decimals for li.",
		Example: "  jumpnb fit maheu/prudence prices.csv --json\n  jumpnb fit li/R-EG --jumps 2 --estimator iterated\n" +
			"  jumpnb fit maheu/prudence --fix theta=-1 --max-intensity 0.3\n  jumpnb fit maheu/prudence --in-intensity vix:1",
		Args: cobra.RangeArgs(1, 2),
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) == 2 {
				if c.Flag("data").Changed {
					return wrongCallf("give FILE or --data, not both")
				}
				if err := os.Setenv(variable("data"), args[1]); err != nil {
					return err
				}
			}
			fit, err := f.fit(args[0])
			if err != nil {
				return err
			}
			return f.print(c, fit, s.out)
		},
	}
	f.paperFlags = declarePapers(c.Flags(), nil)
	c.Flags().StringVar(&f.start, "start", "", "search only from the values in `F.json`, given as {\"name\": value}")
	c.Flags().StringVar(&f.at, "at", "", "evaluate at the values in `F.json`, without searching")
	c.Flags().BoolVar(&f.json, "json", false, "print JSON")
	for _, searching := range []string{"start", "fix", "bound", "max-intensity", "starts"} {
		c.MarkFlagsMutuallyExclusive(searching, "at")
	}
	return c
}

func (f fitFlags) fit(model string) (*jumpnb.Fit, error) {
	family, name, err := f.family(model)
	if err != nil {
		return nil, err
	}
	path := cmp.Or(f.start, f.at)
	if path == "" {
		return family.Fit(name)
	}
	values, err := readValues(path)
	if err != nil {
		return nil, err
	}
	if f.at != "" {
		return family.At(name, values)
	}
	return family.FitFrom(name, values)
}

// benchmarks are the models that belong to no paper.
var benchmarks = []model.Model{garchjump.GARCH{}, garchjump.GJR{}}

// family finds a model's study, and its name there. The study refuses an option that the model has no use for.
func (f fitFlags) family(fullName string) (_ fitter, name string, err error) {
	s := jumpnb.DefaultSample()
	options, err := f.options(s)
	if err != nil {
		return nil, "", err
	}
	for _, m := range benchmarks {
		if strings.EqualFold(fullName, m.Name()) {
			if err := options.Check(m); err != nil {
				return nil, "", wrongCall{err}
			}
			return benchmark{m, s, options}, "", f.check()
		}
	}
	family, name, _ := strings.Cut(fullName, "/")
	p, err := paperNamed(family)
	if err != nil || p.checkModel == nil {
		return nil, "", wrongCallf("there is no model %q: choose from%s", fullName, modelHelp())
	}
	if err := p.checkModel(name); err != nil {
		return nil, "", wrongCall{err}
	}
	if p.accepts == nil && len(options) > 0 {
		return nil, "", wrongCallf("%q has no meaning for %s", options[0], fullName)
	}
	opened, err := f.openWith(p, s, options)
	if err != nil {
		return nil, "", err
	}
	return opened.(fitter), name, f.check(p.name)
}

func modelHelp() (help string) {
	for _, m := range benchmarks {
		help += "\n  " + m.Name()
	}
	for _, p := range allPapers {
		if p.models != "" {
			help += "\n  " + p.models
		}
	}
	return help
}

func (f fitFlags) print(c *cobra.Command, fit *jumpnb.Fit, out string) error {
	text, err := fit.Table().Render("txt")
	extension := ".txt"
	if f.json {
		// The table has these in its note.
		warnings := fit.Data.Notes
		if fit.Data.Simulated {
			warnings = append([]string{"This fit rests on simulated data."}, warnings...)
		}
		if f.at == "" {
			warnings = append(fit.Doubts(), warnings...)
		}
		if cost, err := fit.CapCost(); err == nil {
			warnings = append(slices.Clip(warnings), fmt.Sprintf("The cap on the intensity costs %.2f in log-likelihood.", cost))
		}
		for _, warning := range warnings {
			fmt.Fprintln(c.ErrOrStderr(), exhibit.Plain(warning))
		}
		text, err = json.MarshalIndent(fit, "", "  ")
		text, extension = append(text, '\n'), ".json"
	}
	if err != nil {
		return err
	}
	if _, err := c.OutOrStdout().Write(text); err != nil || out == "" {
		return err
	}
	name := strings.NewReplacer("/", "-", `\`, "-").Replace(fit.Model)
	return host.WriteFile(filepath.Join(out, "fit-"+name+extension), text)
}

// readValues reads {"name": value}, or the JSON that this command prints.
func readValues(path string) (map[string]float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var printed struct {
		Params map[string]struct{ Estimate *float64 }
	}
	given := map[string]*float64{}
	if json.Unmarshal(text, &printed) == nil && len(printed.Params) > 0 {
		for name, p := range printed.Params {
			given[name] = p.Estimate
		}
	} else if err := json.Unmarshal(text, &given); err != nil {
		return nil, fmt.Errorf(`%s must hold parameter values as {"name": number, ...}: %w`, path, err)
	}
	values := map[string]float64{}
	for name, value := range given {
		if value == nil {
			return nil, fmt.Errorf("%s: %s is null: give it a number", path, name)
		}
		values[name] = *value
	}
	return values, nil
}

// benchmark is the family of one model of the market's returns.
type benchmark struct {
	model   model.Model
	sample  *jumpnb.Sample
	options fitted.Options
}

func (b benchmark) Fit(string) (*jumpnb.Fit, error) {
	return jumpnb.Estimate(b.model, b.sample, b.options...)
}

func (b benchmark) FitFrom(_ string, start map[string]float64) (*jumpnb.Fit, error) {
	data, err := b.sample.Market()
	if err != nil {
		return nil, err
	}
	return b.options.EstimateFrom(b.model, data, start)
}

func (b benchmark) At(_ string, params map[string]float64) (*jumpnb.Fit, error) {
	data, err := b.sample.Market()
	if err != nil {
		return nil, err
	}
	return b.options.Evaluate(b.model, data, params)
}
