package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/host"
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
		Use:     "fit MODEL [FILE]",
		Short:   "Fit one model",
		Long:    "Fit one model to FILE, or to the sample. MODEL is one of\n\n  garch" + paperModels() + "\n\nReturns are in percent, but in decimals for li.",
		Example: "  jumpnb fit maheu/prudence prices.csv --json\n  jumpnb fit li/R-EG --jumps 2 --estimator iterated",
		Args:    cobra.RangeArgs(1, 2),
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
	c.MarkFlagsMutuallyExclusive("start", "at")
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

// family finds a model's study, and its name there.
func (f fitFlags) family(model string) (_ fitter, name string, err error) {
	family, name, _ := strings.Cut(model, "/")
	if strings.EqualFold(model, "garch") {
		return plainGARCH{}, "", f.check()
	}
	p, err := paperNamed(family)
	if err != nil || p.checkModel == nil {
		return nil, "", wrongCallf("there is no model %q: choose garch, or one like maheu/prudence, xiaozhou/market, xiaozhou/TICKER or li/R-EG", model)
	}
	if err := p.checkModel(name); err != nil {
		return nil, "", wrongCall{err}
	}
	studies, err := f.open([]string{p.name}, jumpnb.DefaultSample())
	if err != nil {
		return nil, "", err
	}
	return studies[0].Study.(fitter), name, nil
}

func paperModels() (help string) {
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

// plainGARCH is the family of the one model that belongs to no paper.
type plainGARCH struct{}

func (plainGARCH) Fit(string) (*jumpnb.Fit, error) { return jumpnb.GARCH(jumpnb.DefaultSample()) }

func (plainGARCH) FitFrom(_ string, start map[string]float64) (*jumpnb.Fit, error) {
	data, err := jumpnb.DefaultSample().Market()
	if err != nil {
		return nil, err
	}
	return fitted.EstimateFrom(garchjump.GARCH{}, data, start)
}

func (plainGARCH) At(_ string, params map[string]float64) (*jumpnb.Fit, error) {
	data, err := jumpnb.DefaultSample().Market()
	if err != nil {
		return nil, err
	}
	return fitted.Evaluate(garchjump.GARCH{}, data, params)
}
