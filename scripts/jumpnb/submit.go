package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/slurm"
)

func init() { commands = append(commands, submitCommand) }

// submission holds the flags of submit that the jobs do not get.
type submission struct {
	shards, atOnce int
	dryRun         bool
	sbatch         []string
}

var submitOnly = []string{"shards", "at-once", "dry-run"}

func submitCommand(s *settings) *cobra.Command {
	var f submission
	c := studyCommand(&cobra.Command{
		Use:   "submit PAPER --shards N [-- SBATCH OPTION...]",
		Short: "Run figures on a Slurm cluster: a job array for the stocks, then a job for the exhibits",
		Long: "Submit a Slurm job array that fits the stocks into the cache, and a dependent job that writes the exhibits as figures does.\n" +
			"Submitting again does only what is missing. Options after -- go to sbatch, for both. Logs go to OUT/logs.\n" +
			"The sample, the cache, OUT and this program must be at the same paths on every node.",
		Example: "  jumpnb submit xiaozhou --data ~/crsp --two-step --shards 200 --out paper -- --time=2:00:00 --mem=2G",
	}, func(c *cobra.Command, studies []study) error { return f.submit(c, studies, cmp.Or(s.out, "figures")) })
	c.Flags().IntVar(&f.shards, "shards", 0, "divide the stocks among `N` tasks")
	c.Flags().IntVar(&f.atOnce, "at-once", 0, "run at most `N` tasks at a time (default: no limit)")
	c.Flags().BoolVar(&f.dryRun, "dry-run", false, "print the sbatch calls and their scripts, and submit nothing")
	figuresCommand(s).Flags().VisitAll(func(flag *pflag.Flag) {
		if c.Flags().Lookup(flag.Name) == nil && flag.Name != "shard" && flag.Name != "assemble" {
			c.Flags().AddFlag(flag)
		}
	})
	open := c.RunE
	c.RunE = func(c *cobra.Command, args []string) error {
		if dash := c.ArgsLenAtDash(); dash >= 0 {
			args, f.sbatch = args[:dash], args[dash:]
		}
		if err := f.check(c); err != nil {
			return wrongCall{err}
		}
		return open(c, args)
	}
	return c
}

func (f *submission) check(c *cobra.Command) error {
	switch {
	case !c.Flags().Changed("shards"):
		return errors.New("give --shards N, the number of tasks that share the stocks")
	case f.atOnce < 0:
		return errors.New("--at-once must be 1 or more")
	}
	return slurm.CheckOptions(f.sbatch)
}

func (f *submission) submit(c *cobra.Command, studies []study, out string) error {
	s, err := divide(studies)
	if err != nil {
		return err
	}
	script, err := jobScript(c, studies[0].name)
	if err != nil {
		return err
	}
	logs, err := filepath.Abs(filepath.Join(out, "logs"))
	if err != nil {
		return err
	}
	send := slurm.Printer(c.OutOrStdout())
	if !f.dryRun {
		if send, err = slurm.Sbatch(c.ErrOrStderr()); err != nil {
			return fmt.Errorf("%w: run this on the cluster's login node or, under another scheduler, use figures --shard I/N", err)
		}
	}
	b, err := backlogOf(s, f.shards)
	if err == nil && !f.dryRun {
		err = os.MkdirAll(logs, 0o755)
	}
	if err != nil {
		return err
	}
	say := func(format string, args ...any) {
		if !f.dryRun {
			fmt.Fprintf(c.OutOrStdout(), format+"\n", args...)
		}
	}

	count := strconv.Itoa(f.shards)
	last := slurm.Job{Name: "jumpnb-assemble", Logs: logs, Options: f.sbatch, Script: script.Ending("--assemble=" + count)}
	if b.stocks == 0 {
		say("Every stock is in the cache.")
	} else {
		array := slurm.Job{Name: "jumpnb-shard", Logs: logs, Options: f.sbatch, Tasks: ranges(b.shards), AtOnce: f.atOnce,
			Script: script.Ending("--shard=" + slurm.Task + "/" + count)}
		if last.After, err = send(array); err != nil {
			return err
		}
		say("Job %s fits shards %s of %d. Stocks missing: %d.", last.After, array.Tasks, f.shards, b.stocks)
	}
	id, err := send(last)
	if err != nil {
		return fmt.Errorf("%w; once the shards have ended, submit again for the exhibits", err)
	}
	say("Job %s writes the exhibits under %s. Logs are in %s.", id, out, logs)
	return nil
}

// jobScript calls figures as submit was called: from the same folder, with the same flags and JUMPNB_ variables.
func jobScript(c *cobra.Command, paper string) (slurm.Script, error) {
	program, err := os.Executable()
	if err != nil {
		return slurm.Script{}, err
	}
	if strings.HasPrefix(program, filepath.Join(os.TempDir(), "go-build")) && filepath.Base(filepath.Dir(program)) == "exe" {
		return slurm.Script{}, errors.New("go run deletes this program before the jobs start: install it with go install ./scripts/jumpnb")
	}
	script := slurm.Script{Command: []string{program, "figures", paper}}
	for _, assignment := range os.Environ() {
		name, value, _ := strings.Cut(assignment, "=")
		if strings.HasPrefix(name, variable("")) && name != variable("cache") && value != "" {
			script.Environment = append(script.Environment, assignment)
		}
	}
	script.Environment = append(script.Environment, variable("cache")+"="+host.CacheFolder())
	c.Flags().Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if !slices.Contains(submitOnly, flag.Name) {
				script.Command = append(script.Command, "--"+flag.Name+"="+value)
			}
		}
	})
	script.Folder, err = os.Getwd()
	return script, err
}
